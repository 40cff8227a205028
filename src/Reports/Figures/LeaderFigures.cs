using GenoPheno.Reports.Drawing;
using GenoPheno.Reports.Leaders;

namespace GenoPheno.Reports.Figures;

/// <summary>The leaders' intervals, and the first one's predictions against what was observed.</summary>
internal static class LeaderFigures
{
    private const int MostPanels = 12;
    private const int MostPoints = 600;

    public static IEnumerable<IFigure> Of(Leaderboard leaderboard)
    {
        var tables = leaderboard.Tables.Take(MostPanels).ToList();
        var rest = leaderboard.Tables.Count > MostPanels ? $" Only the first {MostPanels} settings of the data are drawn." : "";
        var intervals = tables.Select(table => new IntervalPanel(
            table.Title,
            [
                .. table.Leaders.Where(row => double.IsFinite(row.TestR2.Value))
                    .Select(row => new Whisker(row.Name, row.Model, row.TestR2.Value, row.TestR2.Low, row.TestR2.High)),
            ]
        ));
        if (intervals.Where(panel => panel.Whiskers.Count > 0).ToList() is [_, ..] panels)
        {
            yield return new IntervalFigure(
                "leaderboard",
                $"Test R² with its 95% interval, best by validation at the top.{rest}",
                "Test R²",
                panels
            );
        }

        if (tables.Select(Predicted).OfType<ScatterPanel>().ToList() is [_, ..] clouds)
        {
            var caption = $"The first model's predictions for up to {MostPoints} test individuals, which it was not trained on.{rest}";
            yield return new ScatterFigure("predicted-vs-observed", caption, "Observed", "Predicted", clouds) { IsComparison = true };
        }
    }

    private static ScatterPanel? Predicted(LeagueTable table)
    {
        if (table.Predictions(table.Contenders[0], new Tested()) is not [[_, ..] lines, ..])
        {
            return null;
        }

        var (first, every) = (table.Leaders[0], (lines.Count + MostPoints - 1) / MostPoints);
        var title = string.Join(": ", new[] { table.Title, first.Name }.Where(part => part.Length > 0));
        return new ScatterPanel(
            double.IsFinite(first.PearsonR) ? $"{title}, r = {first.PearsonR:F2}" : title,
            [new Cloud(first.Model, [.. lines.Where((_, index) => index % every == 0).Select(line => (line.Observed, line.Predicted))])]
        );
    }
}
