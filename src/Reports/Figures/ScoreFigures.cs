using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Reports.Figures;

/// <summary>Test R² along a parameter: the figures that the sweep file asks for, or else one for each axis.</summary>
internal static class ScoreFigures
{
    public const string Prefix = "test_r2-by-";

    public static IEnumerable<Figure> Of(SweepView sweep)
    {
        var (comparison, uses) = (new Comparison(sweep), new Dictionary<string, int>());
        foreach (var spec in sweep.Plan.Figures.Count > 0 ? sweep.Plan.Figures : Defaults(comparison))
        {
            var name = (uses[spec.X] = uses.GetValueOrDefault(spec.X) + 1) == 1 ? Prefix + spec.X : $"{Prefix}{spec.X}-{uses[spec.X]}";
            var namesEnvironment = spec.Series.Concat(spec.Panels).Append(spec.X).Contains(ParameterTable.Environment.Name);
            var source = namesEnvironment && sweep.Plan.Figures.Count > 0 ? new Comparison(sweep, allEnvironments: true) : comparison;
            if (Build(name, spec, source, sweep.Plan.Axes.Any(axis => axis.Name == spec.X && axis.IsLog)) is { } figure)
            {
                yield return figure;
            }
        }
    }

    private static IEnumerable<FigureSpec> Defaults(Comparison comparison) => comparison.Axes.DefaultIfEmpty(ParameterTable.Model).Select(x =>
        new FigureSpec(x.Name, [.. Facets.IfLegible(comparison.Rows, [.. comparison.ModelAxes.Except([x])]).Select(axis => axis.Name)], []));

    private static Figure? Build(string name, FigureSpec spec, Comparison comparison, bool isLog)
    {
        var x = ParameterTable.Find(spec.X)!;
        var scale = XScale.Of(x, comparison.Rows, isLog);
        if (scale.Positions.Count == 0)
        {
            return null;
        }

        // A varying axis that the spec leaves out is never averaged over: data get a panel, and validation chooses among models' settings.
        var series = spec.Series.Select(axis => ParameterTable.Find(axis)!).Except([x, ParameterTable.Model]).ToList();
        var panels = spec.Panels.Select(axis => ParameterTable.Find(axis)!).Union(comparison.DataAxes).Except([x, .. series]).ToList();
        var chosen = comparison.ModelAxes.Except([x, .. series, .. panels]).ToList();
        var (shown, count) = Facets.Arrange(comparison.Rows, panels, series, rows =>
        {
            var points = rows.GroupBy(row => row.ValueOf(x)).Select(group => new Point(
                group.Key is { } value ? scale.Positions[value] : double.NaN,
                Spread.Of(Comparison.BestByValidation(group, chosen).Select(row => row.Scores!.TestR2)))).ToList();
            return points.Count == 1 ? points : points.Where(point => !double.IsNaN(point.X));
        });

        var seeds = shown.SelectMany(panel => panel.Series).SelectMany(line => line.Points).Select(point => point.Y.Count).DefaultIfEmpty().Max();
        var caption = $"Test R² by {x.Name}{(seeds > 1 ? $": mean ± standard deviation over {seeds} seeds" : "")}.{Facets.Remarks(chosen, count)}";
        return seeds == 0 ? null : new Figure(name, caption, x.Label + (scale.IsLog ? " (log scale)" : ""), "Test R²", scale, shown);
    }
}
