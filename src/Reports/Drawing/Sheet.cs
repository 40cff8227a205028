using System.Text;
using System.Text.RegularExpressions;
using ScottPlot;
using SkiaSharp;

namespace GenoPheno.Reports.Drawing;

internal sealed record RenderedFigure(IFigure Figure, byte[] Png, byte[] Svg);

/// <summary>Panels of one size in a grid, with one legend beside them, clear of all data.</summary>
internal sealed partial record Sheet(IReadOnlyList<Plot> Panels, int Width, int Height, List<LegendItem> Items)
{
    private const float PngScale = 2.5f;
    private const int LegendRow = 22;

    // ScottPlot shares typefaces between plots without locking.
    private static readonly Lock Painting = new();

    /// <summary>By default, what makes the grid nearly square.</summary>
    public int? Columns { get; init; }

    public static RenderedFigure Render(IFigure figure)
    {
        lock (Painting)
        {
            var placed = figure.Paint().Place();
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

    private List<(Plot Plot, PixelRect Area)> Place()
    {
        var columns = Math.Clamp(
            Columns
                ?? (
                    Panels.Count == 4 ? 2
                    : Panels.Count > 9 ? 4
                    : 3
                ),
            1,
            Math.Min(Panels.Count, Math.Max(1, 1600 / Width))
        );
        var placed = Panels
            .Select((panel, index) => (panel, Area(index % columns * Width, index / columns * Height, Width, Height)))
            .ToList();
        if (Items.Count > 0)
        {
            placed.Add(
                (
                    Legend(Items),
                    Area(columns * Width, 10, 70 + (Items.Max(item => item.LabelText.Length) * 8), (Items.Count * LegendRow) + 40)
                )
            );
        }

        return placed;
    }

    private static PixelRect Area(int left, int top, int width, int height) => new(left, left + width, top + height, top);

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
        using var surface = SKSurface.Create(
            new SKImageInfo((int)(size.Width * scale), (int)(size.Height * scale), SKColorType.Rgba8888, SKAlphaType.Opaque)
        );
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

        // A view box lets the figure scale, a heat map's cells stay sharp, and the text stays sans-serif where the font is absent.
        var svg = Encoding
            .UTF8.GetString(stream.ToArray())
            .Replace(
                "<svg ",
                $"<svg viewBox=\"0 0 {size.Width} {size.Height}\" style=\"image-rendering: pixelated\" ",
                StringComparison.Ordinal
            );
        return Encoding.UTF8.GetBytes(FontFamily().Replace(svg, "$0, sans-serif"));
    }

    [GeneratedRegex("(?<=<text [^>]*)font-family=\"[^\"]*")]
    private static partial Regex FontFamily();
}
