using GenoPheno.Genetics.Selection;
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
        + experiment.Definition.Bytes(
            experiment.Refits ? OfRefit(experiment.Setting) : experiment.Setting,
            new Means(engine, threads, batchPieces)
        )
        + (experiment.Inputs?.Max(input => Bytes(input, Engine.Fused, threads)) ?? 0);

    /// <summary>The model's own estimate, with that of a second fit or of its inputs' predictions.</summary>
    internal static Cost Of(ExperimentConfig experiment)
    {
        var own = experiment.Definition.CostOf(experiment.Setting);
        if (experiment.Inputs?.Select(Of).ToList() is not { } inputs)
        {
            return experiment.Refits
                ? own with
                {
                    Fitting = own.Fitting + experiment.Definition.CostOf(OfRefit(experiment.Setting)).Fitting,
                }
                : own;
        }

        var (prediction, predicted) = (inputs.Sum(input => input.Prediction), 2.0 * Split.HeldBack(experiment.Data.Individuals));
        return own with
        {
            Fitting = own.Fitting + (prediction * predicted),
            Prediction = prediction,
            Effect = inputs.TrueForAll(input => input.Effect is not null) ? inputs.Sum(input => input.Effect) : null,
        };
    }

    private static Setting OfRefit(Setting setting) =>
        setting with { TrainingIndividuals = Math.Min(setting.Individuals, (int)(setting.TrainingIndividuals / 0.85)) };
}
