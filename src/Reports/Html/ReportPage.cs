using System.Xml.Linq;
using GenoPheno.Genetics;
using GenoPheno.Reports.Drawing;
using GenoPheno.Reports.Figures;
using GenoPheno.Reports.Leaders;
using GenoPheno.Sweeps;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Reports.Html;

/// <summary>A report's figures, by section.</summary>
internal sealed record Gallery(
    List<RenderedFigure> Leaders,
    List<RenderedFigure> Scores,
    List<RenderedFigure> Search,
    List<RenderedFigure> Learning,
    List<RenderedFigure> Effects,
    List<RenderedFigure> Attention
)
{
    public List<RenderedFigure> All => [.. Leaders, .. Scores, .. Search, .. Learning, .. Effects, .. Attention];
}

/// <summary>
/// report.html: one file, with no script and nothing to fetch. It is built as a tree, so a user's text is never taken for markup.
/// </summary>
internal static class ReportPage
{
    private const int MostRows = 500;

    public static string Format(
        SweepView sweep,
        Leaderboard leaderboard,
        Gallery figures,
        EffectComparison effects,
        IReadOnlyList<string> warnings
    )
    {
        using var style = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream("report.css")!);
        var head = new XElement(
            "head",
            new XElement("meta", new XAttribute("charset", "utf-8")),
            new XElement("meta", new XAttribute("name", "viewport"), new XAttribute("content", "width=device-width, initial-scale=1")),
            Text("title", sweep.Plan.Name),
            new XElement("style", style.ReadToEnd())
        );
        var counts = sweep.Experiments.CountBy(experiment => experiment.Status).Select(count => $"{count.Value:N0} {count.Key.Word()}");
        var results = ResultsTable.Of(sweep);
        var body = new XElement(
            "body",
            Text("h1", sweep.Plan.Name),
            Text(
                "p",
                $"{Wording.Count(sweep.Experiments.Count, "experiment")}: {string.Join(", ", counts)}. Written by genopheno {Product.Version}."
            ),
            sweep.Plan.Understanding is { } understanding ? Text("p", understanding) : null,
            warnings.Select(warning => Classed("alert", Text("p", warning))),
            Section("Failures", Failures(sweep)),
            Section("Leaderboard", Leaders(leaderboard).Concat(figures.Leaders.Select(Image))),
            Section("Final models", Finals(sweep)),
            Section("Scores", figures.Scores.Select(Image)),
            Section("Best configuration of each model", Winners(new Comparison(sweep))),
            Section("Search", figures.Search.Select(Image)),
            Section("Learning curves", figures.Learning.Select(Image)),
            Section("Effect sizes", figures.Effects.Select(Image).Concat(LargestLoci(effects))),
            Section("Interactions", InteractionSection.Of(sweep).SelectMany(Interactions)),
            Section("Attention maps", figures.Attention.Select(Image)),
            Section("All experiments", Table(results.Headings, results.Rows)),
            Section(
                "Sweep file",
                sweep.Folder.ReadYaml() is { } yaml
                    ?
                    [
                        new XElement(
                            "pre",
                            string.Join('\n', yaml.ReplaceLineEndings("\n").TrimEnd('\n').Split('\n').Select(Wording.Printable))
                        ),
                    ]
                    : []
            )
        );
        return $"<!DOCTYPE html>\n{new XElement("html", new XAttribute("lang", "en"), head, body)}\n";
    }

    private static XElement Text(string tag, string? text) => new(tag, Wording.Printable(text ?? ""));

    private static XElement Classed(string name, XElement element)
    {
        element.SetAttributeValue("class", name);
        return element;
    }

    private static XElement? Section(string title, IEnumerable<XElement> content) =>
        content.ToList() is { Count: > 0 } parts ? new XElement("section", Text("h2", title), parts) : null;

    private static XElement Image(RenderedFigure rendered) =>
        new(
            "figure",
            new XElement(
                "img",
                new XAttribute("alt", rendered.Figure.Caption),
                new XAttribute("src", $"data:image/svg+xml;base64,{Convert.ToBase64String(rendered.Svg)}")
            ),
            Text("figcaption", $"{rendered.Figure.Caption} In figures/{rendered.Figure.Name}.png and .svg.")
        );

    /// <summary>Nothing where there are no rows; columns that are empty throughout are left out.</summary>
    private static IEnumerable<XElement> Table(string[] headings, IEnumerable<string?[]> rows, string? note = null)
    {
        var shown = rows.Take(MostRows + 1).ToList();
        if (shown.Count == 0)
        {
            yield break;
        }

        if ((shown.Count > MostRows ? $"{note} The first {MostRows} rows; results.csv has everything." : note) is { } remark)
        {
            yield return Text("p", remark);
        }

        var columns = Enumerable
            .Range(0, headings.Length)
            .Where(column => shown.Exists(row => !string.IsNullOrEmpty(row[column])))
            .ToList();
        XElement Row(string tag, string?[] cells) => new("tr", columns.Select(column => Text(tag, cells[column])));
        yield return Classed(
            "scroll",
            new XElement("div", new XElement("table", Row("th", headings), shown.Take(MostRows).Select(row => Row("td", row))))
        );
    }

    private static IEnumerable<XElement> Leaders(Leaderboard leaderboard) =>
        leaderboard
            .Tables.Take(Facets.MostPanels)
            .SelectMany(table =>
                new[]
                {
                    table.Title.Length > 0 ? Text("h3", table.Title) : null,
                    Verdict.Of(table.Leaders) is { } verdict ? Classed("verdict", Text("p", verdict)) : null,
                }
                    .OfType<XElement>()
                    .Concat(Table(Verdict.Headings, table.Leaders.Select(Verdict.Cells)))
            )
            .Concat(
                leaderboard.Tables.Count > 0 ? [Text("p", $"{Verdict.Method} leaderboard.csv has every configuration on all data.")] : []
            );

    private static IEnumerable<XElement> Finals(SweepView sweep) =>
        Table(
            ["environment", "model", "trained on", "folder"],
            FinalModels.Of(sweep).Select(final =>
                new[]
                {
                    final.Environment,
                    sweep.Plan.Describe(final.Experiment.Config),
                    $"{final.Experiment.Result!.Environments.First(scores => scores.Name == final.Environment).NTrain:N0}",
                    Path.GetRelativePath(sweep.Folder.Root, final.Folder),
                }
            ),
            "Each environment's winner, trained on all individuals. The folders are ready for `genopheno predict`."
        );

    private static IEnumerable<XElement> Failures(SweepView sweep) =>
        Table(
            ["experiment", "configuration", "reason"],
            sweep
                .Experiments.Where(experiment => experiment.Status == ExperimentStatus.Failed)
                .Select(experiment => new[] { experiment.Config.Id, sweep.Plan.Describe(experiment.Config), experiment.Error })
                .Concat(
                    sweep
                        .MissingAnalyses()
                        .Where(missing => missing.Error is not null)
                        .Select(missing => new[] { missing.Job.Config.Id, sweep.Plan.Describe(missing.Job), missing.Error })
                )
        );

    private static IEnumerable<XElement> Interactions(InteractionSection section) =>
        Table(InteractionSection.Headings, section.Rows).Prepend(Text("p", section.Note));

    private static IEnumerable<XElement> LargestLoci(EffectComparison effects) =>
        Table(
            ["model", "backgrounds", "loci"],
            effects.Pairs.Select(pair =>
                new[]
                {
                    pair.Model.Title,
                    $"{pair.Model.Effects.Backgrounds:N0}",
                    string.Join(
                        ", ",
                        pair.Loci.Take(EffectFigures.NamedLoci).Select(locus => $"{locus.Name} ({locus.Effect:G2}; {locus.Additive:G2})")
                    ),
                }
            ),
            "The loci with the largest averaged effects, under that model and under the additive one. Each experiment's effects.csv has all."
        );

    private static IEnumerable<XElement> Winners(Comparison comparison) =>
        Table(
            [
                "data",
                "model",
                "configuration",
                comparison.Rows.Exists(row => row[ParameterTable.Fold] is not null) ? "runs" : "seeds",
                "val R²",
                "test R²",
                "weights",
                "experiment",
            ],
            comparison
                .Winners()
                .Select(seeds =>
                    new[]
                    {
                        seeds[0].Describe(comparison.DataAxes),
                        seeds[0].Variant,
                        seeds[0].Describe(comparison.ModelAxes),
                        seeds.Count > 1 ? $"{seeds.Count}" : null,
                        $"{Spread.Of(seeds.Select(row => row.Scores!.ValR2))}",
                        $"{Spread.Of(seeds.Select(row => row.Scores!.TestR2))}",
                        seeds[0].Experiment.Result!.Weights is > 0 and var weights ? $"{weights:N0}" : "",
                        seeds.Count == 1 ? seeds[0].Experiment.Config.Id : null,
                    }
                ),
            "Chosen by validation R² among the experiments on the same data; the test set has no say."
        );
}
