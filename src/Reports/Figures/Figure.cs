namespace GenoPheno.Reports.Figures;

/// <summary>What a figure shows, with no word on how it is drawn.</summary>
/// <param name="Name">Its files' name; never a user's text.</param>
internal sealed record Figure(string Name, string Caption, string XLabel, string YLabel, XScale Scale, IReadOnlyList<Panel> Panels)
{
    /// <summary>Curves with a point for each epoch are too dense for markers.</summary>
    public bool IsDense { get; init; }
}

/// <param name="Ceiling">The R² of the true map, for simulated data.</param>
internal sealed record Panel(string Title, IReadOnlyList<Series> Series, double? Ceiling);

/// <param name="Points">A series to which x does not apply has one, whose X is NaN, and is drawn as a level line.</param>
internal sealed record Series(string Label, string Model, IReadOnlyList<Point> Points)
{
    public bool IsLevel => Points is [{ X: double.NaN }];
}

internal readonly record struct Point(double X, Spread Y);
