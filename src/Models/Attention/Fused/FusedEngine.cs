using GenoPheno.Genetics;
using GenoPheno.Models.Training;
using GenoPheno.Numerics;

namespace GenoPheno.Models.Attention.Fused;

/// <summary>
/// The fast engine for CPUs. A batch is cut into a fixed number of parts, whose gradients are added in order, so the
/// result is the same to the bit with any number of threads.
/// </summary>
public sealed class FusedEngine : IAttentionEngine
{
    private readonly Arena _arena = new();
    private readonly AttentionShape _shape;
    private readonly IGenotypes _genotypes;
    private readonly FoldedWeights _folded;
    private readonly FoldedGradient[] _parts;
    private readonly List<SamplePass> _passes = [];
    private readonly List<LocusPass> _locusPasses = [];
    private readonly float[] _gradient;
    private OptimizerState _state;
    private Samples _staged = Samples.Of([]);
    private double _squaredError;
    private Cohort? _cohort;

    public FusedEngine(AttentionShape shape, IGenotypes genotypes)
    {
        (_shape, _genotypes) = (shape, genotypes);
        var layout = new WeightLayout(shape);
        _gradient = new float[layout.Length];
        _state = OptimizerState.Of(new float[layout.Length]);
        _folded = new FoldedWeights(shape, layout, _arena);
        _parts = [.. Enumerable.Range(0, Parts(shape)).Select(_ => new FoldedGradient(shape, _arena))];
    }

    /// <summary>May change between steps.</summary>
    public int Threads { get; set; } = 1;

    /// <summary>Overrides the choice between keeping attention and computing it again.</summary>
    internal bool? KeepAttention { get; init; }

    private int UsedThreads => Math.Clamp(Threads, 1, _parts.Length);

    /// <summary>An upper estimate of the memory that training takes.</summary>
    public static double Bytes(AttentionShape shape, int threads)
    {
        var activations =
            ((2.0 * shape.Layers) + 8) * Matrix.Pad(shape.Width) * Matrix.Pad(shape.Tokens) + (320.0 * shape.Tokens) + (5 << 20);
        return sizeof(float) * (((14.0 + Parts(shape)) * shape.WeightCount) + Cohort.Floats(shape) + (threads * activations));
    }

    public void Load(OptimizerState state)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(state.Weights.Length, _gradient.Length);
        _state = state.Copy();
        _folded.Fold(_state.Weights);
    }

    public OptimizerState Save() => _state.Copy();

    public void Stage(Samples samples) => _staged = samples;

    public void Train(int start, int count, double learningRate, double weightDecay = 0)
    {
        _squaredError += Differentiate(start, count);
        _state = Adam.Step(_state, _gradient, learningRate, weightDecay);
        _folded.Fold(_state.Weights);
    }

    public float[] Gradient(int start, int count)
    {
        Differentiate(start, count);
        return [.. _gradient];
    }

    public double TakeSquaredError() => Interlocked.Exchange(ref _squaredError, 0);

    public float[] Predict(Samples samples)
    {
        var predictions = new float[samples.Count];
        Share(samples.Count, (thread, i) =>
            predictions[i] = _passes[thread].Forward(_genotypes, samples.Individuals[i], samples.Environments[i]));
        return predictions;
    }

    public void Dispose() => _arena.Dispose();

    /// <summary>Each layer's attention, [key, query], summed over the samples.</summary>
    internal float[][] SumAttention(Samples samples, Action pulse)
    {
        var sums = Enumerable.Range(0, _shape.Layers).Select(_ => new float[_shape.Tokens * _shape.Tokens]).ToArray();
        Share(1, (thread, _) =>
        {
            var pass = _passes[thread];
            for (var i = 0; i < samples.Count; i++)
            {
                pulse();
                pass.Forward(_genotypes, samples.Individuals[i], samples.Environments[i]);
                for (var layer = 0; layer < sums.Length; layer++)
                {
                    pass.AddAttention(layer, sums[layer]);
                }
            }
        });
        return sums;
    }

    // Each part holds a whole gradient, so a large model gets fewer.
    private static int Parts(AttentionShape shape) => shape.WeightCount < 250_000 ? 16 : 4;

    private double Differentiate(int start, int count)
    {
        Array.ForEach(_parts, part => part.Clear());
        for (var first = start; first < start + count; first += Cohort.Capacity)
        {
            var size = Math.Min(Cohort.Capacity, start + count - first);
            if (!Cohort.Suits(_shape, size) || !TryAddTogether(first, size, count))
            {
                AddOneByOne(first, size, count);
            }
        }

        foreach (var part in _parts.AsSpan(1))
        {
            _parts[0].Add(part);
        }

        _folded.Unfold(_state.Weights, _parts[0], _gradient);
        return _parts[0].SquaredError;
    }

    private void AddOneByOne(int first, int size, int batch) =>
        ShareSamples(size, (pass, i, gradient) =>
        {
            var prediction = pass.Forward(_genotypes, _staged.Individuals[first + i], _staged.Environments[first + i]);
            pass.Backward(gradient.AddError(prediction - _staged.Targets[first + i], batch), gradient);
        });

    private bool TryAddTogether(int first, int size, int batch)
    {
        var (cohort, blocks) = (_cohort ??= new Cohort(_shape, _arena), LocusPass.Blocks(_shape));
        var isFit = cohort.TryGather(_genotypes, _staged.Individuals.AsSpan(first, size));
        while (isFit && _locusPasses.Count < UsedThreads)
        {
            _locusPasses.Add(new LocusPass(_shape, _folded, cohort, _arena));
        }

        Share(isFit ? blocks : 0, (thread, block) =>
        {
            if (isFit && !_locusPasses[thread].TryForward(block))
            {
                isFit = false;
            }
        });
        if (!isFit)
        {
            return false;
        }

        ShareSamples(size, (pass, i, gradient) =>
        {
            var error = pass.ForwardAfterFirstLayer(cohort.OutputOf(i)) - _staged.Targets[first + i];
            pass.BackwardToFirstLayer(gradient.AddError(error, batch), gradient, cohort.GradientOf(i));
        });
        ShareParts(blocks, (thread, block, gradient) => _locusPasses[thread].Backward(block, gradient));
        return true;
    }

    private void ShareSamples(int count, Action<SamplePass, int, FoldedGradient> add) =>
        ShareParts(count, (thread, i, gradient) => add(_passes[thread], i, gradient));

    /// <summary>Each job adds to the same part, in the same order, whichever thread takes it.</summary>
    private void ShareParts(int jobs, Action<int, int, FoldedGradient> add) =>
        Share(_parts.Length, (thread, part) =>
        {
            for (var job = jobs * part / _parts.Length; job < jobs * (part + 1) / _parts.Length; job++)
            {
                add(thread, job, _parts[part]);
            }
        });

    /// <param name="run">Takes the thread's number and the job's.</param>
    private void Share(int jobs, Action<int, int> run)
    {
        var threads = UsedThreads;
        while (_passes.Count < threads)
        {
            _passes.Add(new SamplePass(_shape, _folded, _arena, KeepAttention));
        }

        var taken = -1;
        void Work(int thread)
        {
            for (int job; (job = Interlocked.Increment(ref taken)) < jobs;)
            {
                run(thread, job);
            }
        }

        if (threads == 1)
        {
            Work(0);
        }
        else
        {
            Parallel.For(0, threads, Work);
        }
    }
}
