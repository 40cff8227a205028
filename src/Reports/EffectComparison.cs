using GenoPheno.Reports.Figures;
using GenoPheno.Sweeps;
using GenoPheno.Sweeps.Analyses;
using GenoPheno.Sweeps.Workspaces;
using nietras.SeparatedValues;

namespace GenoPheno.Reports;

/// <summary>A model's effect sizes in one environment.</summary>
/// <param name="Data">The settings of its data, in words.</param>
internal sealed record EffectRow(ResultRow Row, string Data, IReadOnlyList<string> Loci, EnvironmentEffects Effects)
{
    public string Title => string.Join(", ", new[] { Row.Variant, Data }.Where(part => part.Length > 0));

    /// <summary>The test set's predictions, by id.</summary>
    public IEnumerable<(string Id, double Predicted)> Predictions()
    {
        using var reader = Sep.New(',').Reader(options => options with { Unescape = true }).FromFile(Row.Experiment.Folder.Predictions);
        var environment = Csv.Defused(Row.Environment);
        return
        [
            .. reader
                .Enumerate(row =>
                    (
                        Id: row[0].ToString(),
                        IsHere: row[1].Span.SequenceEqual(environment),
                        Predicted: row[3].TryParse<double>() ?? double.NaN
                    )
                )
                .Where(row => row.IsHere)
                .Select(row => (row.Id, row.Predicted)),
        ];
    }
}

/// <summary>An attention model beside the linear one on the same data.</summary>
internal sealed record EffectPair(EffectRow Attention, EffectRow Linear)
{
    /// <summary>The loci that both models have, with the largest effect under either first.</summary>
    public List<(string Name, double Attention, double Linear)> Loci { get; } =
    [
        .. Attention
            .Loci.Zip(Attention.Effects.Means)
            .Join(
                Linear.Loci.Zip(Linear.Effects.Means),
                locus => locus.First,
                locus => locus.First,
                (left, right) => (Name: left.First, Attention: left.Second, Linear: right.Second)
            )
            .OrderByDescending(locus => Math.Max(Math.Abs(locus.Attention), Math.Abs(locus.Linear))),
    ];
}

/// <summary>The effect sizes that a report shows: those of each model's best configuration on each setting of the data, for one seed.</summary>
internal sealed class EffectComparison
{
    private const int MostRows = 4 * Facets.MostPanels;

    public EffectComparison(SweepView sweep)
    {
        var comparison = new Comparison(sweep);
        Rows =
        [
            .. (
                from row in sweep.Plan.Analyses.Contains(EffectsAnalysis.Key) ? comparison.Winners().Select(seeds => seeds[0]) : []
                let summary = row.Experiment.Summary<EffectsSummary>(EffectsAnalysis.Key)
                where summary is not null
                select new EffectRow(
                    row,
                    row.Describe(comparison.DataAxes),
                    summary.Loci,
                    summary.Environments.First(effects => effects.Name == row.Environment)
                )
            ).Take(MostRows),
        ];
        var linear = Rows.Where(row => row.Row.Experiment.Config.Model is { IsAttention: false, HasPairs: false })
            .ToLookup(row => (row.Data, row.Row.Experiment.Config.Seed));
        Pairs =
        [
            .. Rows.Where(row => row.Row.Experiment.Config.Model.IsAttention)
                .SelectMany(
                    row =>
                        linear[(row.Data, row.Row.Experiment.Config.Seed)].OrderBy(other => other.Row.IsCausal != row.Row.IsCausal).Take(1),
                    (row, other) => new EffectPair(row, other)
                ),
        ];
    }

    public List<EffectRow> Rows { get; }

    public List<EffectPair> Pairs { get; }
}
