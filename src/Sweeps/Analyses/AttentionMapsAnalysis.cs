using GenoPheno.Genetics.Selection;
using GenoPheno.Models.Attention;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Sweeps.Analyses;

/// <summary>The maps at a size that a figure can show, with neighbouring loci averaged.</summary>
/// <param name="Layers">[layer][query][key]; the bins of loci come first, then the environments.</param>
public sealed record AttentionMapsSummary(int Loci, int Bins, IReadOnlyList<string> Environments, float[][][] Layers)
{
    public int Format { get; init; } = 1;
}

/// <summary>Each layer's attention, averaged over the test set.</summary>
public sealed class AttentionMapsAnalysis : Analysis
{
    public const string Key = "attention-maps";

    private const int MostBins = 150;

    public override string Name => Key;

    public override bool AppliesTo(ModelKind model) => model.IsAttention;

    public override double Operations(ExperimentConfig experiment) =>
        Split.HeldBack(experiment.Data.Individuals) * experiment.Shape!.OperationsPerSample / 2;

    internal override object Run(AnalysisInput input, TextWriter csv)
    {
        var problem = input.Problem;
        int[] test = [.. problem.Environments.SelectMany(environment => environment.Split.Test).Distinct().Order()];
        var maps = ((AttentionModel)input.Model).MeanAttention(problem.Genotypes, test, input.Report);
        var environments = input.Config.Model.IsMultiEnvironment ? input.Config.Environments : [];
        string[] tokens =
        [
            .. problem.Loci.Select(locus => problem.Manifest.Loci[locus]),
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
