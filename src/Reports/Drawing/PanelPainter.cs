using ScottPlot;

namespace GenoPheno.Reports.Drawing;

/// <summary>Draws a figure's panels, all on the same scales.</summary>
internal sealed class PanelPainter(Figure figure, IReadOnlyDictionary<string, SeriesStyle> styles, int width)
{
    private const float LineWidth = 1.8f;
    private const float MarkerSize = 8;
    private const double CharacterWidth = Frame.CharacterWidth;
    private const double BarsShare = 0.8;

    /// <summary>A fit far worse than the mean would flatten all the others, so the axis stops here.</summary>
    public const double LowestShown = -0.5;

    private readonly List<Point> _points = [.. figure.Panels.SelectMany(panel => panel.Series).SelectMany(series => series.Points)];

    public static Sheet Paint(Figure figure)
    {
        var styles = SeriesStyle.Assign(figure);
        var bars = figure.Scale.IsCategorical ? figure.Scale.Positions.Count * (figure.Panels.Max(panel => panel.Series.Count) + 1) : 0;
        var isSingle = figure.Panels.Count == 1;
        var (width, height) = (Math.Clamp(100 + (bars * 11), isSingle ? 520 : 380, 2400), (isSingle ? 380 : 320) + (bars > 24 ? 80 : 0));
        return new Sheet(
            [.. figure.Panels.Select(new PanelPainter(figure, styles, width).Paint)],
            width,
            height,
            LegendItems(figure, styles)
        );
    }

    private static List<LegendItem> LegendItems(Figure figure, OrderedDictionary<string, SeriesStyle> styles)
    {
        var levels = figure
            .Panels.SelectMany(panel => panel.Series)
            .Where(series => series.IsLevel)
            .Select(series => series.Label)
            .ToHashSet();
        LegendItem Item(string label, SeriesStyle style, bool isLevel) =>
            figure.Scale.IsCategorical && !isLevel
                ? new() { LabelText = Typeface.Fit(label, 60), FillColor = style.Fill }
                : new()
                {
                    LabelText = Typeface.Fit(label, 60),
                    LineColor = style.Colour,
                    LineWidth = LineWidth,
                    LinePattern = style.Pattern,
                    MarkerStyle = new MarkerStyle(isLevel ? MarkerShape.None : style.Marker, MarkerSize, style.Colour),
                };
        return
        [
            .. styles.Select(entry => Item(entry.Key, entry.Value, levels.Contains(entry.Key))),
            .. figure.Panels.Any(panel => panel.Ceiling is not null)
                ? [Item("noise ceiling", SeriesStyle.Ceiling, isLevel: true)]
                : (LegendItem[])[],
        ];
    }

    private double Drawn(Point point) => figure.IsScore ? Math.Max(point.Y.Mean, 100 * LowestShown) : point.Y.Mean;

    private Plot Paint(Panel panel)
    {
        var plot = Frame.Empty(panel.Title, figure.XLabel, figure.YLabel, width);
        foreach (var series in panel.Series)
        {
            if (series.IsLevel)
            {
                plot.Add.HorizontalLine(series.Points[0].Y.Mean, LineWidth, styles[series.Label].Colour, styles[series.Label].Pattern);
            }
            else if (figure.Scale.IsCategorical)
            {
                AddBars(plot, panel, series);
            }
            else
            {
                AddLine(plot, series);
            }
        }

        if (panel.Ceiling is { } ceiling)
        {
            plot.Add.HorizontalLine(ceiling, 1.2f, SeriesStyle.Ceiling.Colour, SeriesStyle.Ceiling.Pattern);
        }

        SetTicks(plot, SetLimits(plot));
        plot.Font.Set(Typeface.Name);
        return plot;
    }

    private void AddLine(Plot plot, Series series)
    {
        var style = styles[series.Label];
        double[] xs = [.. series.Points.Select(point => point.X)],
            ys = [.. series.Points.Select(Drawn)];
        if (!figure.IsDense && series.Points.Any(point => point.Y.Count > 1))
        {
            plot.Add.ErrorBar(xs, ys, [.. series.Points.Select(point => Math.Min(point.Y.Deviation, 100))]).Color = style.Colour;
        }

        var line = plot.Add.Scatter(xs, ys, style.Colour);
        (line.LineWidth, line.LinePattern, line.MarkerSize) = (LineWidth, style.Pattern, xs.Length > 40 ? MarkerSize / 2 : MarkerSize);
        line.MarkerShape = xs.Length == 1 && figure.IsDense ? MarkerShape.FilledCircle : style.Marker;
    }

    private void AddBars(Plot plot, Panel panel, Series series) =>
        plot.Add.Bars(
            series
                .Points.Select(point =>
                {
                    var neighbours = panel
                        .Series.Where(other => other.Points.Any(each => each.X == point.X))
                        .Select(other => other.Label)
                        .ToHashSet();
                    var order = styles.Keys.Where(neighbours.Contains).ToList();
                    return new Bar
                    {
                        Position = point.X + (BarsShare * (((order.IndexOf(series.Label) + 0.5) / order.Count) - 0.5)),
                        Size = BarsShare / order.Count,
                        Value = Drawn(point),
                        Error = Math.Min(point.Y.Deviation, 100),
                        ErrorSize = BarsShare / order.Count / 4,
                        FillColor = styles[series.Label].Fill,
                        LineColor = Color.FromHex("#333333"),
                        LineWidth = 0.7f,
                    };
                })
                .ToList()
        );

    /// <returns>The span of the horizontal axis.</returns>
    private double SetLimits(Plot plot)
    {
        var xs = _points.Select(point => point.X).Where(double.IsFinite).DefaultIfEmpty().ToList();
        var margin = figure.Scale.IsCategorical || xs.Max() == xs.Min() ? 0.6 : 0.05 * (xs.Max() - xs.Min());
        var ys = _points
            .SelectMany(point => (double[])[point.Y.Mean - point.Y.Deviation, point.Y.Mean + point.Y.Deviation])
            .Concat(figure.Panels.Select(panel => panel.Ceiling).OfType<double>())
            .Concat(figure.Scale.IsCategorical ? [0] : [])
            .Select(y => figure.IsScore ? Math.Clamp(y, LowestShown, 1) : y)
            .DefaultIfEmpty()
            .ToList();
        var padding = Math.Max(0.005, 0.05 * (ys.Max() - ys.Min()));
        plot.Axes.SetLimits(
            xs.Min() - margin,
            xs.Max() + margin,
            figure.Scale.IsCategorical && ys.Min() == 0 ? 0 : ys.Min() - padding,
            ys.Max() + padding
        );
        return xs.Max() - xs.Min() + (2 * margin);
    }

    private void SetTicks(Plot plot, double span)
    {
        var ticks = figure
            .Scale.Positions.OrderBy(entry => entry.Value)
            .Select(entry =>
                (At: entry.Value, Label: entry.Key.Number is >= 10_000 and var large ? $"{large:#,0.##}" : Typeface.Fit(entry.Key.Text, 28))
            )
            .ToList();
        var pixels = (width - 90) / span;
        bool Collide((double At, string Label) left, (double At, string Label) right) =>
            (right.At - left.At) * pixels < ((left.Label.Length + right.Label.Length) * CharacterWidth / 2) + 4;

        var isCrowded = ticks.Zip(ticks.Skip(1), Collide).Any(collides => collides);
        if (ticks.Count == 0 || (isCrowded && !figure.Scale.IsCategorical && !figure.Scale.IsLog))
        {
            plot.Axes.Bottom.TickGenerator = new ScottPlot.TickGenerators.NumericAutomatic
            {
                IntegerTicksOnly = figure.IsDense,
                MinimumTickSpacing = 50,
            };
            return;
        }

        if (isCrowded && figure.Scale.IsCategorical)
        {
            var reach = (float)(ticks.Max(tick => tick.Label.Length) * CharacterWidth * 0.72);
            (plot.Axes.Bottom.TickLabelStyle.Rotation, plot.Axes.Bottom.TickLabelStyle.Alignment) = (-45, Alignment.MiddleRight);
            plot.Axes.Bottom.TickLabelStyle.OffsetY = 4;
            (plot.Axes.Bottom.MinimumSize, plot.Axes.Left.MinimumSize) = (
                reach + 50,
                (float)Math.Max(68, ticks[0].Label.Length * CharacterWidth * 0.72)
            );
        }
        else
        {
            ticks = ticks.Aggregate(new List<(double At, string Label)>(), (kept, tick) =>
                kept.Count > 0 && Collide(kept[^1], tick) ? kept : [.. kept, tick]
            );
        }

        plot.Axes.Bottom.SetTicks([.. ticks.Select(tick => tick.At)], [.. ticks.Select(tick => tick.Label)]);
    }
}
