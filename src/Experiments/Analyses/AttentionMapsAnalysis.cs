using GenoPheno.Genetics.Selection;
using GenoPheno.Models;
using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Sweeps.Analyses;

/// <summary>The maps at a size that a figure can show, with neighbouring loci averaged.</summary>
/// <param name="Layers">[layer][query][key]; the bins of loci come first, then the environments.</param>
public sealed record AttentionMapsSummary(int Loci, int Bins, IReadOnlyList<string> Environments, float[][][] Layers)
{
    public int Format { get; init; } = 1;
}

/// <summary>Each layer's attention, averaged over the test set.</summary>
public sealed partial class AttentionMapsAnalysis : Analysis
{
    public const string Key = "attention-maps";

    private const int MostBins = 150;

    public override string Name => Key;

    internal override Abilities Needs => Abilities.AttentionMaps;

    public override double Operations(ExperimentConfig experiment) =>
        Split.HeldBack(experiment.Data.Individuals) * 1.5 * experiment.Cost.Prediction;

    internal override object Run(AnalysisInput input, TextWriter csv)
    {
        var problem = input.Problem;
        int[] test = [.. problem.Environments.SelectMany(environment => environment.Split.Test).Distinct().Order()];
        var maps = ((IAttending)input.Model).MeanAttention(problem.Genotypes, test, input.Report);
        var environments = input.Config.Definition.Has(Abilities.ManyEnvironments) ? input.Config.Environments : [];
        string[] tokens =
        [
            .. problem.LocusNames,
            .. environments.Select(name => $"environment {name}"),
        ];
        csv.Write(Csv.Line(["layer", "query", .. tokens]));
        foreach (var (layer, map) in maps.Index())
        {
            foreach (var (query, name) in tokens.Index())
            {
                input.Report(1);
                csv.Write(Csv.Line([layer + 1, name, .. Enumerable.Range(0, tokens.Length).Select(key => (object)map[query, key])]));
            }
        }

        var (loci, bins) = (problem.Loci.Length, Math.Min(problem.Loci.Length, MostBins));
        var groups = Enumerable
            .Range(0, tokens.Length)
            .GroupBy(token => token < loci ? (long)token * bins / loci : token)
            .Select(group => group.ToArray())
            .ToArray();
        float[][] Shrunk(float[,] map) =>
            [.. groups.Select(queries => groups.Select(keys => queries.Average(query => keys.Average(key => map[query, key]))).ToArray())];
        return new AttentionMapsSummary(loci, bins, environments, [.. maps.Select(Shrunk)]);
    }
}
