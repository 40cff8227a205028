using GenoPheno.Models;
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

/// <summary>A model beside the additive one on the same data.</summary>
internal sealed record EffectPair(EffectRow Model, EffectRow Additive)
{
    /// <summary>The loci that both models have, with the largest effect under either first.</summary>
    public List<(string Name, double Effect, double Additive)> Loci { get; } =
    [
        .. Model
            .Loci.Zip(Model.Effects.Means)
            .Join(
                Additive.Loci.Zip(Additive.Effects.Means),
                locus => locus.First,
                locus => locus.First,
                (left, right) => (Name: left.First, Effect: left.Second, Additive: right.Second)
            )
            .OrderByDescending(locus => Math.Max(Math.Abs(locus.Effect), Math.Abs(locus.Additive))),
    ];
}

/// <summary>
/// The effect sizes that a report shows: those of each model's best configuration on each setting of the data, for one seed.
/// </summary>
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
        var additive = Rows.Where(row => row.Row.Definition.Has(Abilities.Additive))
            .ToLookup(row => (row.Data, row.Row.Experiment.Config.Seed));
        Pairs =
        [
            .. Rows.Where(row => !row.Row.Definition.Has(Abilities.Baseline))
                .SelectMany(
                    row =>
                        additive[(row.Data, row.Row.Experiment.Config.Seed)]
                            .OrderBy(other => other.Row.IsCausal != row.Row.IsCausal)
                            .Take(1),
                    (row, other) => new EffectPair(row, other)
                ),
        ];
    }

    public List<EffectRow> Rows { get; }

    public List<EffectPair> Pairs { get; }
}
