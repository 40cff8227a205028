using GenoPheno.Genetics;
using GenoPheno.Reports.Drawing;
using GenoPheno.Sweeps.Analyses;
using GenoPheno.Sweeps.Workspaces;
using ScottPlot;

namespace GenoPheno.Reports.Figures;

/// <summary>One experiment's mean attention, as a heat map for each layer.</summary>
internal sealed record AttentionMaps(string Name, string Caption, AttentionMapsSummary Maps) : IFigure
{
    private const int MostFigures = 12;
    private const int Width = 460;

    public static IEnumerable<IFigure> Of(SweepView sweep) =>
        sweep
            .Experiments.Where(experiment =>
                sweep.Plan.Analyses.Contains(AttentionMapsAnalysis.Key) && experiment.Folder.Analysis(AttentionMapsAnalysis.Key).IsFinished
            )
            .Take(MostFigures)
            .Select(experiment =>
            {
                var maps = experiment.Summary<AttentionMapsSummary>(AttentionMapsAnalysis.Key)!;
                var caption =
                    $"{sweep.Plan.Describe(experiment.Config)}: the test set's mean attention, as a multiple of an even share."
                    + (maps.Bins < maps.Loci ? $" Neighbouring loci are averaged into {maps.Bins} bins." : "")
                    + (
                        maps.Environments.Count > 0
                            ? $" After the loci come the environments: {Wording.List(maps.Environments, most: 20)}."
                            : ""
                    );
                return new AttentionMaps($"attention-maps-{experiment.Config.Id}", caption, maps);
            });

    public Sheet Paint() => new([.. Maps.Layers.Take(Facets.MostPanels).Select(Paint)], Width, 380, []);

    private Plot Paint(float[][] layer, int index)
    {
        var (size, tokens) = (layer.Length, Maps.Loci + Math.Sign(Maps.Environments.Count));
        var cells = new double[size, size];
        for (var cell = 0; cell < cells.Length; cell++)
        {
            cells[cell / size, cell % size] = layer[cell / size][cell % size] * tokens;
        }

        var plot = Frame.Empty($"Layer {index + 1}", "Key", "Query", Width);
        var map = plot.Add.Heatmap(cells);
        (map.Colormap, map.Position) = (new ScottPlot.Colormaps.Viridis(), new CoordinateRect(0, size, 0, size));
        plot.Add.ColorBar(map);
        plot.HideGrid();
        plot.Axes.SetLimits(0, size, 0, size);
        plot.Axes.Right.MinimumSize = 4;

        var loci = Enumerable.Range(0, Maps.Environments.Count > 0 ? 4 : 5).Select(quarter => (Maps.Loci - 1) * quarter / 4).Distinct();
        var ticks = loci.Select(locus => (At: (locus + 0.5) * Maps.Bins / Maps.Loci, Label: $"{locus + 1}"))
            .Concat(Maps.Environments.Count > 0 ? [((Maps.Bins + size) / 2.0, "env.")] : [])
            .ToList();
        plot.Axes.Bottom.SetTicks([.. ticks.Select(tick => tick.At)], [.. ticks.Select(tick => tick.Label)]);
        plot.Axes.Left.SetTicks([.. ticks.Select(tick => size - tick.At)], [.. ticks.Select(tick => tick.Label)]);
        plot.Font.Set(Typeface.Name);
        return plot;
    }
}
