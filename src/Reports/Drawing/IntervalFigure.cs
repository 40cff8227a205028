using ScottPlot;

namespace GenoPheno.Reports.Drawing;

/// <param name="Low">NaN, as is the other end, where there is no interval.</param>
internal sealed record Whisker(string Label, string Model, double Value, double Low, double High);

internal sealed record IntervalPanel(string Title, IReadOnlyList<Whisker> Whiskers);

/// <summary>Named values with their intervals, one below the other.</summary>
internal sealed record IntervalFigure(string Name, string Caption, string XLabel, IReadOnlyList<IntervalPanel> Panels) : IFigure
{
    private const int LongestLabel = 40;
    private const int PlotWidth = 330;
    private const int RowHeight = 26;

    private IEnumerable<Whisker> All => Panels.SelectMany(panel => panel.Whiskers);

    private int LabelWidth => 20 + (int)(Frame.CharacterWidth * Math.Min(LongestLabel, All.Max(whisker => whisker.Label.Length)));

    public Sheet Paint() =>
        new([.. Panels.Select(Paint)], LabelWidth + PlotWidth, 120 + (RowHeight * Panels.Max(panel => panel.Whiskers.Count)), []);

    private Plot Paint(IntervalPanel panel)
    {
        var plot = Frame.Empty(panel.Title, XLabel, "", PlotWidth);
        foreach (var (row, whisker) in panel.Whiskers.Index())
        {
            var colour = SeriesStyle.ColourOf(whisker.Model, All.Select(each => each.Model));
            if (double.IsFinite(whisker.Low + whisker.High))
            {
                var line = plot.Add.Line(whisker.Low, -row, whisker.High, -row);
                (line.Color, line.LineWidth) = (colour, 2);
            }

            plot.Add.Marker(whisker.Value, -row, MarkerShape.FilledCircle, 9, colour);
        }

        var ends = panel.Whiskers.SelectMany(whisker => new[] { whisker.Low, whisker.Value, whisker.High }).Where(double.IsFinite).ToList();
        var margin = Math.Max(0.005, 0.06 * (ends.Max() - ends.Min()));
        plot.Axes.SetLimits(ends.Min() - margin, ends.Max() + margin, 0.4 - panel.Whiskers.Count, 0.6);
        plot.Axes.Left.MinimumSize = LabelWidth;
        plot.Axes.Left.TickGenerator = new ScottPlot.TickGenerators.NumericManual(
            [.. panel.Whiskers.Select((_, row) => (double)-row)],
            [.. panel.Whiskers.Select(whisker => Typeface.Fit(whisker.Label, LongestLabel))]
        );
        plot.Axes.Bottom.TickGenerator = new ScottPlot.TickGenerators.NumericAutomatic { MinimumTickSpacing = 40 };
        plot.Font.Set(Typeface.Name);
        return plot;
    }
}
