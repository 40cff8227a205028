using GenoPheno.Genetics;
using GenoPheno.Genetics.Selection;
using GenoPheno.Models;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Sweeps.Analyses;

/// <summary>One environment's effect sizes, in the phenotype's units.</summary>
/// <param name="Backgrounds">The test individuals that were evaluated.</param>
/// <param name="Means">By locus, over those backgrounds.</param>
/// <param name="Truth">Null unless the phenotypes are simulated.</param>
public sealed record EnvironmentEffects(string Name, int Backgrounds, double[] Means, TrueEffects? Truth);

/// <param name="MeanR">Pearson's r of the averaged effects with the true ones.</param>
/// <param name="BackgroundR">Likewise, over every locus in every background.</param>
/// <param name="Sample">Some of those, each as its true and its predicted effect.</param>
public sealed record TrueEffects(double[] Means, double MeanR, double BackgroundR, float[][] Sample);

public sealed record EffectsSummary(IReadOnlyList<string> Loci, IReadOnlyList<EnvironmentEffects> Environments)
{
    public int Format { get; init; } = 1;
}

/// <summary>The effect of each locus in the backgrounds of the test set, and averaged over them.</summary>
public sealed class EffectsAnalysis : Analysis
{
    public const string Key = "effects";

    /// <summary>
    /// A few minutes of one core. A model with no formula for them takes a prediction or two for every locus in every background.
    /// </summary>
    private const double FreeOperations = 2e13;
    private const double ShareOfTraining = 0.1;
    private const int FewestBackgrounds = 32;
    private const int MostListedRows = 250_000;
    private const int SampledPoints = 1000;

    public override string Name => Key;

    public override double Operations(ExperimentConfig experiment) =>
        Math.Min(Split.HeldBack(experiment.Data.Individuals), AffordableBackgrounds(experiment)) * BackgroundOperations(experiment);

    internal override object Run(AnalysisInput input, TextWriter csv)
    {
        csv.Write(Csv.Line("environment", "locus", "kind", "background", "effect", "true_effect", "pearson_r"));
        var loci = input.Problem.LocusNames;
        return new EffectsSummary(
            loci,
            [.. Enumerable.Range(0, input.Problem.Environments.Count).Select(environment => Run(input, environment, loci, csv))]
        );
    }

    private static double BackgroundOperations(ExperimentConfig experiment) =>
        experiment.Environments.Count
        * experiment.Number(ParameterTable.Loci)
        * (experiment.Cost.Effect ?? (2 * experiment.Cost.Prediction));

    private static int AffordableBackgrounds(ExperimentConfig experiment) =>
        experiment.Cost.Effect is not null
            ? int.MaxValue
            : (int)
                Math.Clamp(
                    Math.Max(FreeOperations, ShareOfTraining * ExperimentCost.Operations(experiment)) / BackgroundOperations(experiment),
                    FewestBackgrounds,
                    int.MaxValue
                );

    private static EnvironmentEffects Run(AnalysisInput input, int index, string[] loci, TextWriter csv)
    {
        var (problem, environment) = (input.Problem, input.Problem.Environments[index]);
        var backgrounds = new SeededRandom(input.Config.Seed, "backgrounds")
            .Shuffled(environment.Split.Test)
            .Take(AffordableBackgrounds(input.Config))
            .ToList();
        var genotypes = backgrounds.Select(problem.GenotypeOf);
        var (means, trueMeans, correlation) = (new double[loci.Length], new double[loci.Length], new Correlation());
        var listed = new List<(int Individual, int Locus, float Effect, float? True)>();
        var listedBackgrounds = Math.Max(1, MostListedRows / loci.Length / problem.Environments.Count);
        foreach (var (done, (genotype, standardised)) in genotypes.Zip(input.Model.Effects(genotypes, index, input.Threads())).Index())
        {
            input.Report((index + ((double)done / backgrounds.Count)) / problem.Environments.Count);
            var truth = environment.Truth?.Effects(genotype);
            for (var locus = 0; locus < loci.Length; locus++)
            {
                var (effect, trueEffect) = (environment.Scale.Deviation * standardised[locus], truth?[locus] ?? double.NaN);
                means[locus] += effect / backgrounds.Count;
                trueMeans[locus] += trueEffect / backgrounds.Count;
                correlation.Add(trueEffect, effect);
                if (done < listedBackgrounds)
                {
                    listed.Add((backgrounds[done], locus, (float)effect, (float?)truth?[locus]));
                }
            }
        }

        var meanR = Score.Pearson(trueMeans.Zip(means));
        foreach (var (locus, name) in loci.Index())
        {
            csv.Write(Csv.Line(environment.Name, name, "mean", null, means[locus], trueMeans[locus], meanR));
        }

        listed.ForEach(row =>
            csv.Write(
                Csv.Line(
                    environment.Name,
                    loci[row.Locus],
                    "background",
                    problem.Manifest.IdOf(row.Individual),
                    row.Effect,
                    row.True,
                    correlation.Value
                )
            )
        );
        var sample = new SeededRandom(input.Config.Seed, "points")
            .Shuffled(listed)
            .Take(SampledPoints)
            .Select(row => new[] { row.True ?? 0, row.Effect });
        return new EnvironmentEffects(
            environment.Name,
            backgrounds.Count,
            means,
            environment.Truth is null ? null : new(trueMeans, meanR, correlation.Value, [.. sample])
        );
    }
}
