using GenoPheno.Reports.Drawing;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Reports.Figures;

/// <summary>A score along a parameter: the figures that the sweep file asks for, or else one for each axis.</summary>
internal static class ScoreFigures
{
    /// <summary>About as many as a panel has pixels across.</summary>
    private const int MostValues = 400;

    private static readonly Dictionary<string, (string Label, Func<EnvironmentResult, double> Read)> Quantities = new()
    {
        [FigureSpec.TestR2] = ("Test R²", scores => scores.TestR2),
        [FigureSpec.ValR2] = ("Validation R²", scores => scores.ValR2),
        [FigureSpec.MeanPhenotype] = ("Mean phenotype", scores => scores.MeanPhenotype ?? double.NaN),
    };

    public static IEnumerable<Figure> Of(SweepView sweep)
    {
        var (comparison, uses) = (new Comparison(sweep), new Dictionary<string, int>());
        foreach (var spec in sweep.Plan.Figures.Count > 0 ? sweep.Plan.Figures : Defaults(comparison, sweep.Plan.IsTuning))
        {
            var stem = $"{spec.Y}-by-{spec.X}";
            var name = (uses[stem] = uses.GetValueOrDefault(stem) + 1) == 1 ? stem : $"{stem}-{uses[stem]}";
            var namesEnvironment = spec.Series.Concat(spec.Panels).Append(spec.X).Contains(ParameterTable.Environment.Name);
            var source = namesEnvironment && sweep.Plan.Figures.Count > 0 ? new Comparison(sweep, allEnvironments: true) : comparison;
            if (Build(name, spec, source, sweep.Plan.Axes.Any(axis => axis.Name == spec.X && axis.IsLog)) is { } figure)
            {
                yield return figure;
            }
        }
    }

    // Settings that are being tuned are shown against validation scores, elsewhere.
    private static IEnumerable<FigureSpec> Defaults(Comparison comparison, bool isTuning) =>
        (isTuning ? comparison.DataAxes.Except([ParameterTable.Seed, ParameterTable.Fold]) : comparison.Axes)
            .DefaultIfEmpty(ParameterTable.Model)
            .Select(x => new FigureSpec(
                x.Name,
                [.. Facets.IfLegible(comparison.Rows, isTuning ? [] : [.. comparison.ModelAxes.Except([x])]).Select(axis => axis.Name)],
                []
            ));

    private static (List<ResultRow> Rows, string Remark) Thin(List<ResultRow> rows, Parameter x)
    {
        var values = rows.Select(row => row.ValueOf(x)?.Number).OfType<double>().Distinct().Order().ToList();
        var every = (values.Count + MostValues - 1) / MostValues;
        var kept = values.Where((_, index) => index % every == 0).ToHashSet();
        return every <= 1
            ? (rows, "")
            : (rows.FindAll(row => row.ValueOf(x)?.Number is not { } value || kept.Contains(value)), $" One value in {every:N0} is drawn.");
    }

    private static Figure? Build(string name, FigureSpec spec, Comparison comparison, bool isLog)
    {
        var x = comparison.Catalogue.Find(spec.X)!;
        var ((label, read), isScore) = (Quantities[spec.Y], spec.Y != FigureSpec.MeanPhenotype);
        var (drawn, thinning) = Thin(comparison.Rows, x);
        var scale = XScale.Of(x, drawn, isLog, namesAreNumbers: !isScore);
        if (scale.Positions.Count == 0)
        {
            return null;
        }

        // A varying axis that the spec leaves out is never averaged over: data get a panel, and validation chooses among models' settings.
        var series = spec.Series.Select(axis => comparison.Catalogue.Find(axis)!).Except([x, ParameterTable.Model]).ToList();
        var panels = spec
            .Panels.Select(axis => comparison.Catalogue.Find(axis)!)
            .Union(comparison.DataAxes)
            .Except([x, .. series])
            .ToList();
        var chosen = comparison.ModelAxes.Except([x, .. series, .. panels]).ToList();
        var (shown, count) = Facets.Arrange(drawn, panels, series, rows =>
        {
            var points = rows.GroupBy(row => row.ValueOf(x))
                .Select(group => new Point(
                    group.Key is { } value ? scale.Positions[value] : double.NaN,
                    Spread.Of(Comparison.BestByValidation(group, chosen).Select(row => read(row.Scores!)))
                ))
                .ToList();
            return points.Count == 1 ? points : points.Where(point => !double.IsNaN(point.X));
        });

        var seeds = shown
            .SelectMany(panel => panel.Series)
            .SelectMany(line => line.Points)
            .Select(point => point.Y.Count)
            .DefaultIfEmpty()
            .Max();
        var over = comparison.Rows.Exists(row => row[ParameterTable.Fold] is not null) ? "runs" : "seeds";
        var spread = seeds > 1 ? $": mean ± standard deviation over {seeds} {over}" : "";
        var caption = $"{label} by {x.Name}{spread}.{thinning}{Facets.Remarks(chosen, count)}";
        shown = isScore ? shown : shown.ConvertAll(panel => panel with { Ceiling = null });
        return seeds == 0
            ? null
            : new Figure(name, caption, x.Label + (scale.IsLog ? " (log scale)" : ""), label, scale, shown) { IsScore = isScore };
    }
}
