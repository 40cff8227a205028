using GenoPheno.Models;
using GenoPheno.Sweeps.Analyses;

namespace GenoPheno.Sweeps.Experiments;

/// <summary>What an experiment will take, estimated from its config alone.</summary>
public static class ExperimentCost
{
    // Loading data and writing files, in the operations that would take as long.
    private const double Overhead = 1e9;

    /// <inheritdoc cref="Operations(ExperimentConfig)"/>
    public static double Operations(Job job) =>
        job.Analysis is { } name ? Overhead + Analysis.Named(name).Operations(job.Config) : Operations(job.Config);

    /// <summary>Floating-point operations; they order the queue and weigh progress.</summary>
    public static double Operations(ExperimentConfig experiment) => Overhead + experiment.Cost.Fitting;

    /// <summary>Memory beyond the worker's own and the mapped genotypes.</summary>
    public static double Bytes(ExperimentConfig experiment, Engine engine, int threads = 1, int batchPieces = 1) =>
        (64.0 * experiment.Data.Individuals * experiment.Data.Environments.Count)
        + experiment.Definition.Bytes(experiment.Setting, new Means(engine, threads, batchPieces));
}
