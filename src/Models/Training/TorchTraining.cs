using GenoPheno.Genetics;
using static TorchSharp.torch;

namespace GenoPheno.Models.Training;

internal interface ITorchNetwork
{
    /// <summary>Those of its weight tensors, in the order in which they lie in the flat vector.</summary>
    IReadOnlyList<long[]> Shapes { get; }

    /// <param name="genotypes">[B, L]</param>
    /// <param name="environments">[B]</param>
    /// <returns>[B]</returns>
    Tensor Predict(Tensor[] weights, Tensor genotypes, Tensor environments);
}

/// <summary>
/// Trains an <see cref="ITorchNetwork"/> by autograd on any device. Genotypes, the epoch's order and the running loss
/// stay on the device, so a step never waits for the host.
/// </summary>
internal sealed class TorchTraining : ITrainingEngine
{
    private readonly ITorchNetwork _network;
    private readonly Device _device;
    private readonly int _samplesAtOnce;
    private readonly Tensor _genotypes; // [individuals, L]
    private readonly Tensor _weights; // flat
    private readonly Tensor[] _parts; // views of those, which autograd takes for its leaves
    private readonly Tensor _firstMoment;
    private readonly Tensor _secondMoment;
    private readonly Tensor _squaredError;
    private DeviceSamples? _staged;
    private long _steps;

    /// <param name="device">As libtorch names it: cpu, cuda, meta.</param>
    /// <param name="samplesAtOnce">A larger batch is taken in pieces whose gradients are accumulated.</param>
    public TorchTraining(ITorchNetwork network, IGenotypes genotypes, string device, int samplesAtOnce)
    {
        (_network, _device, _samplesAtOnce) = (network, new Device(device), samplesAtOnce);
        _genotypes = Upload(genotypes);
        long[] lengths = [.. network.Shapes.Select(shape => shape.Aggregate((product, size) => product * size))];
        _weights = zeros(lengths.Sum(), device: _device);
        _firstMoment = zeros_like(_weights);
        _secondMoment = zeros_like(_weights);
        _squaredError = zeros(1, ScalarType.Float64, _device);

        using var scope = NewDisposeScope();
        _parts = [.. _weights.split(lengths).Zip(network.Shapes, (part, shape) => part.view(shape).detach().requires_grad_())];
        scope.MoveToOuter(_parts);
    }

    // libtorch's threads are fixed before its first operation.
    public void UseThreads(int threads) { }

    public void Load(OptimizerState state)
    {
        using var scope = NewDisposeScope();
        _weights.copy_(tensor(state.Weights));
        _firstMoment.copy_(tensor(state.FirstMoment));
        _secondMoment.copy_(tensor(state.SecondMoment));
        _steps = state.Steps;
    }

    public OptimizerState Save() => new(Download(_weights), Download(_firstMoment), Download(_secondMoment), _steps);

    public void Stage(Samples samples)
    {
        _staged?.Dispose();
        _staged = new DeviceSamples(samples, _device);
    }

    // Adam on the one flat tensor is a handful of kernels, however many layers there are.
    public void Train(int start, int count, double learningRate, double weightDecay)
    {
        using var scope = NewDisposeScope();
        var (sum, squaredError) = Differentiate(start, count);
        var (stepSize, root) = Adam.Corrections(++_steps, learningRate);
        _squaredError.add_(squaredError);
        _firstMoment.mul_(Adam.Beta1).add_(sum, (1 - Adam.Beta1) / count);
        _secondMoment.mul_(Adam.Beta2).addcmul_(sum, sum, (1 - Adam.Beta2) / count / count);
        if (weightDecay > 0)
        {
            _weights.mul_(1 - (learningRate * weightDecay));
        }

        _weights.addcdiv_(_firstMoment, _secondMoment.sqrt().add_(Adam.Epsilon * root), -stepSize * root);
    }

    public float[] Gradient(int start, int count)
    {
        using var scope = NewDisposeScope();
        return Download(Differentiate(start, count).Gradient / count);
    }

    public double TakeSquaredError()
    {
        var total = _squaredError.item<double>();
        _squaredError.zero_();
        return total;
    }

    public float[] Predict(Samples samples)
    {
        using var onDevice = new DeviceSamples(samples, _device);
        using var predictions = empty(samples.Count, device: _device);
        using var untracked = no_grad();
        for (var first = 0; first < samples.Count; first += _samplesAtOnce)
        {
            using var scope = NewDisposeScope();
            var count = Math.Min(_samplesAtOnce, samples.Count - first);
            predictions.narrow(0, first, count).copy_(Forward(onDevice, first, count));
        }

        return Download(predictions);
    }

    public void Dispose()
    {
        _staged?.Dispose();
        Array.ForEach([_genotypes, _weights, .. _parts, _firstMoment, _secondMoment, _squaredError], tensor => tensor.Dispose());
    }

    private static float[] Download(Tensor values)
    {
        using var scope = NewDisposeScope();
        return values.numel() == 0 ? [] : values.detach().cpu().data<float>().ToArray();
    }

    /// <summary>Both are sums over the samples. A GPU waits for the host on small models, so every operation counts.</summary>
    private (Tensor Gradient, Tensor SquaredError) Differentiate(int start, int count)
    {
        var (gradient, squaredError) = DifferentiatePiece(start, Math.Min(_samplesAtOnce, count));
        for (var done = _samplesAtOnce; done < count; done += _samplesAtOnce)
        {
            using var scope = NewDisposeScope();
            var piece = DifferentiatePiece(start + done, Math.Min(_samplesAtOnce, count - done));
            gradient.add_(piece.Gradient);
            squaredError.add_(piece.SquaredError);
        }

        return (gradient, squaredError);
    }

    private (Tensor Gradient, Tensor SquaredError) DifferentiatePiece(int first, int count)
    {
        using var scope = NewDisposeScope();
        var staged = _staged ?? throw new InvalidOperationException("No samples are staged.");
        var predictions = Forward(staged, first, count);
        var errors = predictions.detach() - staged.Targets.narrow(0, first, count);

        // The square's derivative is given, which spares autograd two nodes.
        var gradient = cat([.. autograd.grad([predictions], _parts, [errors + errors]).Select(part => part.reshape(-1))]);
        return scope.MoveToOuter(gradient, (errors * errors).sum());
    }

    private Tensor Forward(DeviceSamples samples, int first, int count) =>
        _network.Predict(
            _parts,
            _genotypes.index(samples.Individuals.narrow(0, first, count)),
            samples.Environments.narrow(0, first, count)
        );

    private Tensor Upload(IGenotypes genotypes)
    {
        var all = empty([genotypes.Individuals, genotypes.Loci], device: _device);
        foreach (var individuals in Enumerable.Range(0, genotypes.Individuals).Chunk(1024))
        {
            using var scope = NewDisposeScope();
            var block = new float[individuals.Length * genotypes.Loci];
            for (var row = 0; row < individuals.Length; row++)
            {
                genotypes.Read(individuals[row], block.AsSpan(row * genotypes.Loci));
            }

            all.narrow(0, individuals[0], individuals.Length).copy_(tensor(block).view(-1, genotypes.Loci));
        }

        return all;
    }

    private sealed class DeviceSamples(Samples samples, Device device) : IDisposable
    {
        public Tensor Individuals { get; } = tensor(Array.ConvertAll(samples.Individuals, index => (long)index), device: device);

        public Tensor Environments { get; } = tensor(Array.ConvertAll(samples.Environments, index => (long)index), device: device);

        public Tensor Targets { get; } = tensor(samples.Targets, device: device);

        public void Dispose() => Array.ForEach([Individuals, Environments, Targets], tensor => tensor.Dispose());
    }
}
