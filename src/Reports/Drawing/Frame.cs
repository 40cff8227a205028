using ScottPlot;

namespace GenoPheno.Reports.Drawing;

/// <summary>The look that all panels share.</summary>
internal static class Frame
{
    public const double CharacterWidth = 8;

    public static Plot Empty(string title, string xLabel, string yLabel, int width)
    {
        var plot = new Plot();
        plot.Title(Typeface.Fit(title, (int)(2 * width / CharacterWidth), lineLength: (int)(0.85 * width / CharacterWidth)), size: 14);
        plot.XLabel(xLabel, size: 15);
        plot.YLabel(yLabel, size: 15);
        plot.Axes.Title.Label.Bold = plot.Axes.Bottom.Label.Bold = plot.Axes.Left.Label.Bold = false;
        plot.Axes.Bottom.TickLabelStyle.FontSize = plot.Axes.Left.TickLabelStyle.FontSize = 13;
        plot.Axes.Top.FrameLineStyle.Width = plot.Axes.Right.FrameLineStyle.Width = 0;
        plot.Axes.Bottom.MinorTickStyle.Length = plot.Axes.Left.MinorTickStyle.Length = 0;
        plot.Axes.Left.TickLabelStyle.OffsetY = 2.5f;
        (plot.Axes.Left.MinimumSize, plot.Axes.Right.MinimumSize) = (68, 24);
        plot.Grid.XAxisStyle.IsVisible = false;
        plot.Grid.MajorLineColor = Color.FromHex("#EBEBEB");
        return plot;
    }
}
