using ScottPlot;

namespace GenoPheno.Reports.Drawing;

/// <param name="Label">For the legend; a figure whose clouds have none has no legend.</param>
internal sealed record Cloud(string Model, IReadOnlyList<(double X, double Y)> Points, string? Label = null, bool IsHollow = false);

internal sealed record ScatterPanel(string Title, IReadOnlyList<Cloud> Clouds)
{
    /// <summary>Points to name, the most important first. A name that would cover another is left out.</summary>
    public IReadOnlyList<(double X, double Y, string Name)> Names { get; init; } = [];
}

internal sealed record ScatterFigure(string Name, string Caption, string XLabel, string YLabel, IReadOnlyList<ScatterPanel> Panels)
    : IFigure
{
    private const int Width = 380;
    private const int Height = 360;

    /// <summary>Both axes show the same quantity, so they share their limits, and the line of equality is drawn.</summary>
    public bool IsComparison { get; init; }

    /// <summary>In place of plain numbers along the horizontal axis.</summary>
    public IReadOnlyList<(double At, string Label)>? Ticks { get; init; }

    public int? Columns { get; init; }

    private IEnumerable<string> Models => Panels.SelectMany(panel => panel.Clouds).Select(cloud => cloud.Model);

    public Sheet Paint()
    {
        var items = Panels
            .SelectMany(panel => panel.Clouds)
            .Where(cloud => cloud is { Label: not null, Points.Count: > 0 })
            .DistinctBy(cloud => cloud.Label)
            .Select(cloud => new LegendItem
            {
                LabelText = cloud.Label!,
                MarkerStyle = new MarkerStyle(ShapeOf(cloud), 8, SeriesStyle.ColourOf(cloud.Model, Models)),
            });
        return new Sheet([.. Panels.Select(Paint)], Width, Height, [.. items]) { Columns = Columns };
    }

    private static MarkerShape ShapeOf(Cloud cloud) => cloud.IsHollow ? MarkerShape.OpenCircle : MarkerShape.FilledCircle;

    private static (double Low, double High) Limits(IEnumerable<double> values)
    {
        var all = values.DefaultIfEmpty().ToList();
        var margin = all.Max() > all.Min() ? 0.07 * (all.Max() - all.Min()) : 0.5;
        return (all.Min() - margin, all.Max() + margin);
    }

    private static void AddNames(Plot plot, ScatterPanel panel, (double Low, double High) limits)
    {
        var taken = new List<(double Left, double Right, double Top)>();
        double Pixels(double value) => (value - limits.Low) / (limits.High - limits.Low) * (Width - 100);
        foreach (var (x, y, name) in panel.Names)
        {
            var (text, isOnLeft) = (Typeface.Fit(name, 18), Pixels(x) > (Width - 100) / 2);
            var box = (
                Left: Pixels(x) - (isOnLeft ? 6 * text.Length : 0),
                Right: Pixels(x) + (isOnLeft ? 0 : 6 * text.Length),
                Top: Pixels(y)
            );
            if (!taken.Exists(other => other.Left < box.Right && box.Left < other.Right && Math.Abs(other.Top - box.Top) < 11))
            {
                taken.Add(box);
                var label = plot.Add.Text(text, x, y);
                (label.LabelFontSize, label.LabelFontColor, label.LabelFontName) = (10, Colors.Black, Typeface.Name);
                (label.LabelAlignment, label.OffsetX) = isOnLeft ? (Alignment.MiddleRight, -5) : (Alignment.MiddleLeft, 5);
            }
        }
    }

    private Plot Paint(ScatterPanel panel)
    {
        var plot = Frame.Empty(panel.Title, XLabel, YLabel, Width);
        var clouds = panel
            .Clouds.Select(cloud => cloud with { Points = [.. cloud.Points.Where(point => double.IsFinite(point.X + point.Y))] })
            .ToList();
        var (xs, ys) = (
            clouds.SelectMany(cloud => cloud.Points).Select(point => point.X),
            clouds.SelectMany(cloud => cloud.Points).Select(point => point.Y)
        );
        var (across, up) = IsComparison ? (Limits(xs.Concat(ys)), Limits(xs.Concat(ys))) : (Limits(xs), Limits(ys));
        if (IsComparison)
        {
            plot.Add.Line(across.Low, across.Low, across.High, across.High).Color = Colors.Silver;
        }

        foreach (var cloud in clouds)
        {
            var isCrowd = cloud.Points.Count > 200;
            var colour = SeriesStyle.ColourOf(cloud.Model, Models).WithAlpha(isCrowd ? 0.4 : 0.85);
            plot.Add.Markers(
                cloud.Points.Select(point => new Coordinates(point.X, point.Y)).ToArray(),
                ShapeOf(cloud),
                isCrowd ? 4 : 6,
                colour
            );
        }

        AddNames(plot, panel, across);
        plot.Axes.SetLimits(across.Low, across.High, up.Low, up.High);
        plot.Axes.Bottom.TickGenerator = Ticks is null
            ? new ScottPlot.TickGenerators.NumericAutomatic { MinimumTickSpacing = 35 }
            : new ScottPlot.TickGenerators.NumericManual([.. Ticks.Select(tick => tick.At)], [.. Ticks.Select(tick => tick.Label)]);
        plot.Font.Set(Typeface.Name);
        return plot;
    }
}
