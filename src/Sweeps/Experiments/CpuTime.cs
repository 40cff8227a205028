using System.Diagnostics;
using GenoPheno.Genetics;
using GenoPheno.Models;
using GenoPheno.Models.Attention;
using GenoPheno.Models.Attention.Fused;
using GenoPheno.Models.Training;

namespace GenoPheno.Sweeps.Experiments;

/// <summary>Estimates the CPU time of jobs, from their operations and from this machine's speed in a few real training steps.</summary>
public sealed class CpuTime
{
    private const int BatchSize = 64;
    private const int TimedSteps = 8;

    // Rough figures, in operations that would take as long; the planning benchmark shows how near they come.
    private const double SoftmaxPerScore = 30;
    private const double PerSample = 5e5;

    /// <summary>The baselines' products are thin, and linked loci take the solver several times as many iterations as others.</summary>
    private const double BaselineSlowdown = 3.5;

    /// <summary>Starting the silo and the workers, and drawing the report.</summary>
    private const double PerSweep = 1e12;

    private static readonly AttentionShape Reference = new(64, 15, 3);

    private readonly double _operationsPerSecond;

    public CpuTime()
    {
        using var engine = new FusedEngine(Reference, new ArrayGenotypes([.. Enumerable.Repeat(1f, Reference.Loci)], Reference.Loci));
        engine.Load(OptimizerState.Initial(Reference.WeightCount, 0.04, seed: 0));
        engine.Stage(Samples.In(0, new int[BatchSize]));
        var quickest = Enumerable
            .Range(0, TimedSteps)
            .Min(_ =>
            {
                var started = Stopwatch.GetTimestamp();
                engine.Train(0, BatchSize, learningRate: 0.001);
                return Stopwatch.GetElapsedTime(started);
            });
        _operationsPerSecond = BatchSize * Reference.OperationsPerSample * Slowdown(Reference) / quickest.TotalSeconds;
    }

    /// <summary>With the fused engine, and with no early stopping.</summary>
    public double Seconds(IEnumerable<Job> jobs) =>
        jobs.Sum(job => ExperimentCost.Operations(job) * (job.Config.Shape is { } shape ? Slowdown(shape) : BaselineSlowdown))
            is > 0
                and var operations
            ? (operations + PerSweep) / _operationsPerSecond
            : 0;

    /// <summary>Tokens are padded to whole vectors, softmax is not free, and neither is a sample's bookkeeping.</summary>
    private static double Slowdown(AttentionShape shape)
    {
        var padded = Math.Ceiling(shape.Tokens / 16.0) * 16;
        return (padded / shape.Tokens)
            + (((shape.Layers * padded * shape.Tokens * SoftmaxPerScore) + PerSample) / shape.OperationsPerSample);
    }
}
