using GenoPheno.Models;
using ScottPlot;

namespace GenoPheno.Reports.Drawing;

/// <summary>A model keeps its colour in every figure; its variants differ in dashes, markers and tint.</summary>
internal sealed record SeriesStyle(Color Colour, Color Fill, LinePattern Pattern, MarkerShape Marker)
{
    // Okabe and Ito's palette, which readers with any common colour blindness can tell apart, and then Paul Tol's muted one.
    private static readonly string[] Palette =
        "#E69F00 #009E73 #0072B2 #CC79A7 #D55E00 #56B4E9 #882255 #999933 #000000 #332288 #44AA99 #AA4499 #CC6677 #117733".Split(' ');

    private static readonly LinePattern[] Patterns = [LinePattern.Solid, LinePattern.DenselyDashed, LinePattern.Dotted, LinePattern.Dashed];

    private static readonly MarkerShape[] Markers =
    [
        MarkerShape.FilledSquare,
        MarkerShape.FilledTriangleUp,
        MarkerShape.FilledCircle,
        MarkerShape.FilledDiamond,
        MarkerShape.OpenCircle,
        MarkerShape.FilledTriangleDown,
        MarkerShape.OpenSquare,
        MarkerShape.OpenDiamond,
        MarkerShape.OpenTriangleUp,
    ];

    public static SeriesStyle Ceiling { get; } = new(Colors.DimGray, Colors.DimGray, LinePattern.Dotted, MarkerShape.None);

    /// <summary>Users' own models take the colours that the built-in ones leave, in the order of their names.</summary>
    /// <param name="shown">The models in the figure.</param>
    public static Color ColourOf(string model, IEnumerable<string> shown) =>
        Color.FromHex(Palette[InOrder(shown).IndexOf(model) % Palette.Length]);

    /// <summary>By label, in the order of the legend.</summary>
    public static OrderedDictionary<string, SeriesStyle> Assign(Figure figure) =>
        new(
            InOrder(ModelsOf(figure))
                .Index()
                .SelectMany(model =>
                {
                    var labels = figure
                        .Panels.SelectMany(panel => panel.Series)
                        .Where(series => series.Model == model.Item)
                        .Select(series => series.Label)
                        .Distinct()
                        .ToList();
                    var colour = ColourOf(model.Item, ModelsOf(figure));
                    return labels.Select(
                        (label, variant) =>
                            KeyValuePair.Create(
                                label,
                                new SeriesStyle(
                                    colour,
                                    colour.MixedWith(Colors.White, 0.8 * variant / labels.Count),
                                    Patterns[variant % Patterns.Length],
                                    figure.IsDense ? MarkerShape.None : MarkerOf(model.Index, variant)
                                )
                            )
                    );
                })
        );

    /// <summary>A filled square or circle inherits its line's dashes, about which Skia's SVG writer complains on the terminal.</summary>
    private static MarkerShape MarkerOf(int model, int variant) =>
        (Markers[(model + variant) % Markers.Length], IsDashed: variant % Patterns.Length > 0) switch
        {
            (MarkerShape.FilledSquare, true) => MarkerShape.OpenSquare,
            (MarkerShape.FilledCircle, true) => MarkerShape.OpenCircle,
            var (marker, _) => marker,
        };

    private static IEnumerable<string> ModelsOf(Figure figure) =>
        figure.Panels.SelectMany(panel => panel.Series).Select(series => series.Model);

    private static List<string> InOrder(IEnumerable<string> shown) =>
        [.. BuiltInModels.All.Select(model => model.Name).Union(shown.Order(StringComparer.Ordinal))];
}
