using GenoPheno.Genetics.Storage;
using GenoPheno.Reports.Drawing;
using GenoPheno.Reports.Figures;
using GenoPheno.Reports.Html;
using GenoPheno.Reports.Leaders;
using GenoPheno.Sweeps;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Reports;

/// <summary>Writes results.csv, leaderboard.csv, the figures and report.html from whatever has finished.</summary>
public static class SweepReport
{
    private const string NoFont =
        "No font is installed, so the figures have no text. Install one, such as fonts-dejavu-core, and use `genopheno report`.";

    /// <summary>Writes them unless they show these very results already.</summary>
    /// <returns>A warning for the user, if any.</returns>
    public static string? Refresh(SweepView sweep)
    {
        FinalModels.Publish(sweep);
        var stamp = ReadStamp(sweep.Folder);
        return
            stamp?.Inputs == Inputs(sweep) && stamp.Files.All(file => sweep.Folder.Volume.Length(Path.Combine(sweep.Folder.Root, file)) > 0)
            ? null
            : Write(sweep, sweep.Folder);
    }

    /// <inheritdoc cref="Refresh" path="/returns"/>
    public static string? Write(SweepView sweep)
    {
        FinalModels.Publish(sweep);
        return Write(sweep, sweep.Folder);
    }

    /// <param name="folder">Where they go.</param>
    internal static string? Write(SweepView sweep, SweepFolder folder)
    {
        // The tables come first, so that nothing that goes wrong with drawing can cost them.
        AtomicFile.WriteParts(folder.Results, ResultsCsv.Lines(sweep));
        var leaderboard = new Leaderboard(sweep);
        AtomicFile.WriteParts(folder.Leaderboard, leaderboard.Cells().Prepend([.. leaderboard.Columns]).Select(cells => Csv.Line(cells)));

        var effects = new EffectComparison(sweep);
        static List<RenderedFigure> Render(IEnumerable<IFigure?> figures) => [.. figures.OfType<IFigure>().Select(Sheet.Render)];
        var gallery = new Gallery(
            Render(LeaderFigures.Of(leaderboard)),
            Render(ScoreFigures.Of(sweep)),
            Render(SearchFigures.Of(sweep)),
            Render([LearningCurves.Of(sweep)]),
            Render(EffectFigures.Of(effects)),
            Render(AttentionMaps.Of(sweep))
        );
        var figures = gallery.All;
        var images = figures
            .SelectMany(figure =>
                new[] { (Type: "png", Bytes: figure.Png), (Type: "svg", Bytes: figure.Svg) }.Select(image =>
                    (Path: Path.Combine(folder.Figures, $"{figure.Figure.Name}.{image.Type}"), image.Bytes)
                )
            )
            .ToList();
        var ours = (ReadStamp(folder)?.Files ?? [])
            .Select(Path.GetFileName)
            .Except(images.Select(image => Path.GetFileName(image.Path)))
            .ToHashSet();
        foreach (
            var outdated in new DirectoryInfo(folder.Volume.MakeFolder(folder.Figures)).GetFiles().Where(file => ours.Contains(file.Name))
        )
        {
            outdated.Delete();
        }

        images.ForEach(image => AtomicFile.Write(image.Path, stream => stream.Write(image.Bytes)));
        var warning = figures.Count > 0 && !Typeface.IsInstalled ? NoFont : null;
        AtomicFile.WriteText(folder.Report, ReportPage.Format(sweep, leaderboard, gallery, effects, warning is null ? [] : [warning]));
        var files = images
            .Select(image => image.Path)
            .Append(folder.Results)
            .Append(folder.Leaderboard)
            .Append(folder.Report)
            .Select(path => Path.GetRelativePath(folder.Root, path));
        StoredJson.Write(StampPath(folder), new Stamp(Inputs(sweep), [.. files]));
        return warning;
    }

    private static Stamp? ReadStamp(SweepFolder folder) => folder.Volume.ReadJsonIfWhole<Stamp>(StampPath(folder));

    private static string StampPath(SweepFolder folder) => Path.Combine(folder.Root, ".report.json");

    private static string Inputs(SweepView sweep) =>
        new ContentHash()
            .Add(sweep.MissingAnalyses().Select(missing => $"{missing.Job.Id} {missing.Error}"))
            .Add(ResultsCsv.Lines(sweep))
            .Add(
                Product.Version,
                sweep.Plan.Name,
                string.Join(' ', FinalModels.Of(sweep).Select(final => final.Experiment.Config.Id)),
                sweep.Folder.ReadYaml() ?? ""
            )
            .ToString();

    /// <summary>What the report was last made from, and what it consists of.</summary>
    private sealed record Stamp(string Inputs, string[] Files);
}
