namespace GenoPheno.Reports.Drawing;

/// <summary>Lines or bars, with no word on how they are drawn.</summary>
internal sealed record Figure(string Name, string Caption, string XLabel, string YLabel, XScale Scale, IReadOnlyList<Panel> Panels)
    : IFigure
{
    /// <summary>Curves with a point for each epoch are too dense for markers.</summary>
    public bool IsDense { get; init; }

    /// <summary>Whether the vertical axis is an R².</summary>
    public bool IsScore { get; init; } = true;

    public Sheet Paint() => PanelPainter.Paint(this);
}

/// <param name="Ceiling">The R² of the true map, for simulated data.</param>
internal sealed record Panel(string Title, IReadOnlyList<Series> Series, double? Ceiling);

/// <param name="Points">A series to which x does not apply has one, whose X is NaN, and is drawn as a level line.</param>
internal sealed record Series(string Label, string Model, IReadOnlyList<Point> Points)
{
    public bool IsLevel => Points is [{ X: double.NaN }];
}

internal readonly record struct Point(double X, Spread Y);
