using System.Text;
using System.Text.RegularExpressions;
using ScottPlot;
using SkiaSharp;

namespace GenoPheno.Reports.Figures;

internal sealed record RenderedFigure(Figure Figure, byte[] Png, byte[] Svg);

/// <summary>Lays panels out in a grid with one legend beside them, clear of all data, and encodes the whole.</summary>
internal static partial class FigureRenderer
{
    private const float PngScale = 2.5f;
    private const int LegendRow = 22;

    // ScottPlot shares typefaces between plots without locking.
    private static readonly Lock Drawing = new();

    public static RenderedFigure Render(Figure figure)
    {
        lock (Drawing)
        {
            var styles = SeriesStyle.Assign(figure);
            var bars = figure.Scale.IsCategorical ? figure.Scale.Positions.Count * (figure.Panels.Max(panel => panel.Series.Count) + 1) : 0;
            var isSingle = figure.Panels.Count == 1;
            var (width, height) = (Math.Clamp(100 + (bars * 11), isSingle ? 520 : 380, 2400), (isSingle ? 380 : 320) + (bars > 24 ? 80 : 0));
            var columns = Math.Clamp(figure.Panels.Count == 4 ? 2 : figure.Panels.Count > 9 ? 4 : 3, 1, Math.Min(figure.Panels.Count, Math.Max(1, 1600 / width)));
            var painter = new PanelPainter(figure, styles, width);
            var placed = figure.Panels.Select((panel, index) => (Plot: painter.Paint(panel), Area: Area(index % columns * width, index / columns * height, width, height))).ToList();

            var items = LegendItems(figure, styles);
            var legendWidth = 70 + (items.Max(item => item.LabelText.Length) * 8);
            placed.Add((Legend(items), Area(columns * width, 10, legendWidth, (items.Count * LegendRow) + 40)));
            try
            {
                var size = new SKSize(placed.Max(part => part.Area.Right), placed.Max(part => part.Area.Bottom));
                void Draw(SKCanvas canvas)
                {
                    canvas.Clear(SKColors.White);
                    placed.ForEach(part =>
                    {
                        part.Plot.RenderManager.ClearCanvasBeforeEachRender = false;
                        part.Plot.Render(canvas, part.Area);
                    });
                }

                return new RenderedFigure(figure, Png(size, Draw), Svg(size, Draw));
            }
            finally
            {
                placed.ForEach(part => part.Plot.Dispose());
            }
        }
    }

    private static PixelRect Area(int left, int top, int width, int height) => new(left, left + width, top + height, top);

    private static List<LegendItem> LegendItems(Figure figure, OrderedDictionary<string, SeriesStyle> styles)
    {
        var levels = figure.Panels.SelectMany(panel => panel.Series).Where(series => series.IsLevel).Select(series => series.Label).ToHashSet();
        LegendItem Item(string label, SeriesStyle style, bool isLevel) => figure.Scale.IsCategorical && !isLevel
            ? new() { LabelText = Typeface.Fit(label, 60), FillColor = style.Fill }
            : new()
            {
                LabelText = Typeface.Fit(label, 60),
                LineColor = style.Colour,
                LineWidth = PanelPainter.LineWidth,
                LinePattern = style.Pattern,
                MarkerStyle = new MarkerStyle(isLevel ? MarkerShape.None : style.Marker, PanelPainter.MarkerSize, style.Colour),
            };
        return
        [
            .. styles.Select(entry => Item(entry.Key, entry.Value, levels.Contains(entry.Key))),
            .. figure.Panels.Any(panel => panel.Ceiling is not null) ? [Item("noise ceiling", SeriesStyle.Ceiling, isLevel: true)] : (LegendItem[])[],
        ];
    }

    private static Plot Legend(List<LegendItem> items)
    {
        var plot = new Plot();
        plot.Layout.Frameless();
        plot.HideGrid();
        var legend = plot.ShowLegend(items, Alignment.UpperLeft);
        (legend.FontName, legend.FontSize, legend.SymbolWidth) = (Typeface.Name, 13, 32);
        (legend.OutlineWidth, legend.ShadowColor, legend.Margin) = (0, Colors.Transparent, new PixelPadding(0));
        return plot;
    }

    private static byte[] Png(SKSize size, Action<SKCanvas> draw)
    {
        // Large grids are drawn coarser, to keep them to a few megapixels.
        var scale = Math.Clamp(MathF.Sqrt(4e6f / (size.Width * size.Height)), 1.25f, PngScale);
        using var surface = SKSurface.Create(new SKImageInfo((int)(size.Width * scale), (int)(size.Height * scale), SKColorType.Rgba8888, SKAlphaType.Opaque));
        surface.Canvas.Scale(scale);
        draw(surface.Canvas);
        using var pixels = surface.PeekPixels();
        using var encoded = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.None, zLibLevel: 5));
        return encoded!.ToArray();
    }

    private static byte[] Svg(SKSize size, Action<SKCanvas> draw)
    {
        using var stream = new MemoryStream();
        using (var canvas = SKSvgCanvas.Create(SKRect.Create(size), stream))
        {
            draw(canvas);
        }

        // A view box lets the figure scale, and a generic family keeps it sans-serif where the font is not installed.
        var svg = Encoding.UTF8.GetString(stream.ToArray()).Replace("<svg ", $"<svg viewBox=\"0 0 {size.Width} {size.Height}\" ", StringComparison.Ordinal);
        return Encoding.UTF8.GetBytes(FontFamily().Replace(svg, "$0, sans-serif"));
    }

    [GeneratedRegex("(?<=<text [^>]*)font-family=\"[^\"]*")]
    private static partial Regex FontFamily();
}
