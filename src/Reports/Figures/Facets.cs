using GenoPheno.Genetics.Simulation;
using GenoPheno.Reports.Drawing;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Reports.Figures;

/// <summary>Sorts rows into panels, and a panel's rows into series.</summary>
internal static class Facets
{
    public const int MostPanels = 24;
    public const int MostSeries = 8;

    /// <param name="points">Gives a series' points from its rows.</param>
    /// <returns>The first panels, and how many there would be in all.</returns>
    public static (List<Panel> Shown, int Count) Arrange(
        List<ResultRow> rows,
        IReadOnlyList<Parameter> panelAxes,
        IReadOnlyList<Parameter> seriesAxes,
        Func<IEnumerable<ResultRow>, IEnumerable<Point>> points
    )
    {
        var groups = rows.GroupBy(row => row.Describe(panelAxes))
            .Select(group => (Title: group.Key, Settings: group.First().Settings(panelAxes).ToHashSet(), Rows: group))
            .ToList();

        // Rows to which a panel's parameter does not apply, such as a baseline's under `dim`, appear in every panel that they fit.
        var longest = groups.Max(group => group.Settings.Count);
        var panels = groups.FindAll(group =>
            group.Settings.Count == longest || !groups.Exists(other => other.Settings.IsProperSupersetOf(group.Settings))
        );
        return (
            [
                .. panels
                    .Take(MostPanels)
                    .Select(panel =>
                        Build(
                            panel.Title,
                            [.. groups.Where(group => group.Settings.IsSubsetOf(panel.Settings)).SelectMany(group => group.Rows)],
                            seriesAxes,
                            points
                        )
                    ),
            ],
            panels.Count
        );
    }

    /// <summary>The axes, if a line for each of their combinations can still be told apart; otherwise none.</summary>
    public static List<Parameter> IfLegible(List<ResultRow> rows, List<Parameter> axes) =>
        rows.DistinctBy(row => Label(row, axes)).Count() <= MostSeries ? axes : [];

    public static string Remarks(IEnumerable<Parameter> chosen, int panels) =>
        (chosen.Any() ? $" Chosen by validation R²: {string.Join(", ", chosen.Select(axis => axis.Name))}." : "")
        + (panels > MostPanels ? $" Only the first {MostPanels} of {panels:N0} panels are drawn; results.csv has everything." : "");

    private static string Label(ResultRow row, IEnumerable<Parameter> axes) => string.Join(", ", row.Settings(axes).Prepend(row.Variant));

    private static Panel Build(
        string title,
        List<ResultRow> rows,
        IReadOnlyList<Parameter> seriesAxes,
        Func<IEnumerable<ResultRow>, IEnumerable<Point>> points
    )
    {
        var series = rows.GroupBy(row => Label(row, seriesAxes))
            .Select(group => new Series(
                group.Key,
                group.First().Model,
                [.. points(group).Where(point => point.Y.Count > 0).OrderBy(point => point.X)]
            ));
        var ceiling = rows.Select(row => row[ParameterTable.Noise]?.Number).Distinct().ToList() is [{ } noise]
            ? TraitRecipe.NoiseCeiling(noise)
            : (double?)null;
        return new Panel(title, [.. series.Where(one => one.Points.Count > 0)], ceiling);
    }
}
