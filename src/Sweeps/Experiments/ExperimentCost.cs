using GenoPheno.Models.Attention.Fused;
using GenoPheno.Models.Attention.Torch;
using GenoPheno.Models.Baselines;
using GenoPheno.Sweeps.Analyses;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Sweeps.Experiments;

public enum Engine
{
    Fused,
    Torch,
}

/// <summary>What an experiment will take, estimated from its config alone.</summary>
public static class ExperimentCost
{
    private const double ValidationPerTrainingIndividual = 0.15 / 0.85;
    private const double TypicalSolverIterations = 200;

    // Loading data and writing files, in the operations that would take as long.
    private const double Overhead = 1e9;

    /// <inheritdoc cref="Operations(ExperimentConfig)"/>
    public static double Operations(Job job) =>
        job.Analysis is { } name ? Overhead + Analysis.Named(name).Operations(job.Config) : Operations(job.Config);

    /// <summary>Floating-point operations; they order the queue and weigh progress.</summary>
    public static double Operations(ExperimentConfig experiment)
    {
        var (individuals, loci) = (experiment.TrainingIndividuals, experiment.Number(ParameterTable.Loci));
        if (experiment.Shape is not { } shape)
        {
            return Overhead + (individuals * loci * loci * (experiment.Model.HasPairs ? 3 * TypicalSolverIterations : 2));
        }

        // Validation is a forward pass, a third of a training step, in every environment.
        var samples = individuals * (1 + (ValidationPerTrainingIndividual * shape.Environments / 3));
        return Overhead + (experiment.Number(ParameterTable.Epochs) * samples * shape.OperationsPerSample);
    }

    /// <summary>Memory beyond the worker's own and the mapped genotypes.</summary>
    public static double Bytes(ExperimentConfig experiment, Engine engine, int threads = 1, int batchPieces = 1)
    {
        var individuals = experiment.Data.Individuals;
        var phenotypes = 64.0 * individuals * experiment.Data.Environments.Count;
        return phenotypes
            + experiment.Shape switch
            {
                null => RidgeSearch.Bytes(individuals, (int)experiment.Number(ParameterTable.Loci), experiment.Model.HasPairs),
                var shape when engine == Engine.Fused => FusedEngine.Bytes(shape, threads),
                var shape => TorchEngine.Bytes(shape, individuals, SamplesAtOnce(experiment, batchPieces)),
            };
    }

    internal static int SamplesAtOnce(ExperimentConfig experiment, int batchPieces) =>
        (int)Math.Ceiling(Math.Min(experiment.Number(ParameterTable.BatchSize), experiment.TrainingIndividuals) / batchPieces);
}
