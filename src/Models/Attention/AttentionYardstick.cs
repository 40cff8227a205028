using System.Diagnostics;
using GenoPheno.Genetics;
using GenoPheno.Models.Attention.Fused;
using GenoPheno.Models.Attention.Torch;
using GenoPheno.Models.Training;

namespace GenoPheno.Models.Attention;

internal sealed class AttentionYardstick : IYardstick
{
    /// <summary>The paper's model for its simulated data.</summary>
    private static readonly AttentionShape Paper = new(100, 30, 3);

    private const double Tolerance = 2e-3;
    private const double LearningRate = 1e-4;

    private static readonly TimeSpan TimedFor = TimeSpan.FromSeconds(1);

    /// <summary>One on each side of the size at which libtorch's fused attention takes over.</summary>
    private static readonly AttentionShape[] Checked = [new(12, 5, 2), new(TorchAttentionModel.MostExplicitTokens + 2, 5, 2)];

    public string Timed => $"L = {Paper.Loci}, d = {Paper.Dim}";

    /// <summary>Takes a step, and holds its gradient and the loss after it against the fused engine's on the CPU.</summary>
    public void Check(string? torchDevice)
    {
        if (torchDevice is not null)
        {
            TorchEngine.UseThreads(1);
        }

        foreach (var shape in Checked)
        {
            var (expected, actual) = (Step(shape, null), Step(shape, torchDevice));
            var error = expected.Gradient.Zip(actual.Gradient, (right, found) => Math.Abs(right - found)).Aggregate(Math.Max);
            var off = Math.Max(error / expected.Gradient.Max(Math.Abs), Math.Abs(actual.After - expected.After) / expected.After);
            if (!(off <= Tolerance && actual.After < actual.Before))
            {
                throw new ArithmeticException($"a training step at {shape.Loci} loci gave a wrong answer, off from the CPU's by {off:P1}");
            }
        }
    }

    public double OperationsPerSecond()
    {
        const int BatchSize = 64;
        var shape = new AttentionShape(64, 15, 3);
        using var engine = Staged(shape, BatchSize, device: null);
        var quickest = Enumerable.Range(0, 8).Min(_ =>
        {
            var started = Stopwatch.GetTimestamp();
            engine.Train(0, BatchSize, LearningRate);
            return Stopwatch.GetElapsedTime(started);
        });
        return BatchSize * shape.OperationsPerSample * AttentionDefinition.Slowdown(shape) / quickest.TotalSeconds;
    }

    public double SamplesPerSecond(string? torchDevice)
    {
        const int BatchSize = 64;
        using var engine = Staged(Paper, BatchSize, torchDevice);
        engine.Train(0, BatchSize, LearningRate);
        engine.TakeSquaredError();
        var (clock, steps) = (Stopwatch.StartNew(), 0);
        for (; clock.Elapsed < TimedFor; steps++)
        {
            engine.Train(0, BatchSize, LearningRate);
        }

        // A GPU has only been told of the steps, until something is read back.
        engine.TakeSquaredError();
        return steps * BatchSize / clock.Elapsed.TotalSeconds;
    }

    private static (float[] Gradient, double Before, double After) Step(AttentionShape shape, string? device)
    {
        const int BatchSize = 8;
        using var engine = Staged(shape, BatchSize, device);
        double Train()
        {
            engine.Train(0, BatchSize, LearningRate);
            return engine.TakeSquaredError();
        }

        return (engine.Gradient(0, BatchSize), Train(), Train());
    }

    private static IAttentionEngine Staged(AttentionShape shape, int samples, string? device)
    {
        var random = new SeededRandom(0, "device trial");
        var genotypes = new ArrayGenotypes(
            [.. Enumerable.Range(0, samples * shape.Loci).Select(_ => (2f * random.Next(2)) - 1)],
            shape.Loci
        );
        IAttentionEngine engine = device is null ? new FusedEngine(shape, genotypes) : new TorchEngine(shape, genotypes, device, samples);
        engine.Load(OptimizerState.Initial(shape.WeightCount, 0.5 / Math.Sqrt(shape.Width), seed: 0));
        engine.Stage(Samples.Of(Enumerable.Range(0, samples).Select(individual => (individual, 0, (float)random.NextGaussian()))));
        return engine;
    }
}
