using GenoPheno.Models;

namespace GenoPheno.Sweeps.Experiments;

/// <summary>Estimates the CPU time of jobs, from their operations and from this machine's speed in a few real training steps.</summary>
public sealed class CpuTime
{
    /// <summary>Starting the silo and the workers, and drawing the report, in the operations that would take as long.</summary>
    private const double PerSweep = 1e12;

    private readonly double _operationsPerSecond = BuiltInModels.Yardstick.OperationsPerSecond();

    /// <summary>With the fused engine, with no early stopping, and without the models whose time cannot be foretold.</summary>
    public double Seconds(IEnumerable<Job> jobs) =>
        jobs.Sum(job => ExperimentCost.Operations(job) * job.Config.Cost.Slowdown) is > 0 and { } operations
            ? Seconds(operations + PerSweep)
            : 0;

    internal double Seconds(double operations) => operations / _operationsPerSecond;
}
