using GenoPheno.Reports.Drawing;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Reports.Figures;

/// <summary>Validation R² by epoch, with the models that have no epochs as level lines.</summary>
internal static class LearningCurves
{
    private const string Name = "learning-curves";
    private const int MostSeeds = 20;

    public static Figure? Of(SweepView sweep)
    {
        var comparison = new Comparison(sweep);
        if (!comparison.Rows.Exists(row => row.HasCurve))
        {
            return null;
        }

        // A model of many environments has one curve, of R² pooled over them, which no panel of a single environment may show.
        var rows = comparison
            .Rows.ConvertAll(row => row.Definition.Has(Models.Abilities.ManyEnvironments) ? row with { Environment = "all, pooled" } : row)
            .DistinctBy(row => row.Experiment.Config.Id)
            .ToList();
        var panels = comparison
            .DataAxes.Union(rows.DistinctBy(row => row.Environment).Skip(1).Any() ? [ParameterTable.Environment] : [])
            .ToList();
        var withCurves = rows.Where(row => row.HasCurve).Select(row => row.Describe(panels)).ToHashSet();
        var series = Facets.IfLegible(rows, sweep.Plan.Studies.Count > 0 ? [] : [.. comparison.ModelAxes]);
        var chosen = comparison.ModelAxes.Except(series).ToList();
        var (shown, count) = Facets.Arrange(rows.FindAll(row => withCurves.Contains(row.Describe(panels))), panels, series, line =>
            Points(Comparison.BestByValidation(line, chosen))
        );
        var caption =
            $"Validation R² by epoch{(!sweep.Plan.IsTuning && sweep.Plan.Axes.Any(axis => axis.Name == ParameterTable.Seed.Name) ? $", averaged over up to {MostSeeds} seeds" : "")}.";
        return new Figure(Name, caption + Facets.Remarks(chosen, count), "Epoch", "Validation R²", XScale.Plain, shown) { IsDense = true };
    }

    private static IEnumerable<Point> Points(List<ResultRow> seeds) =>
        seeds[0].HasCurve
            ? seeds
                .Take(MostSeeds)
                .SelectMany(row => row.Experiment.Folder.ReadMetrics())
                .GroupBy(epoch => epoch.Epoch, epoch => epoch.ValR2)
                .Select(epoch => new Point(epoch.Key, Spread.Of(epoch)))
            : [new Point(double.NaN, Spread.Of(seeds.Take(MostSeeds).Select(row => row.Experiment.Result!.ValR2)))];
}
