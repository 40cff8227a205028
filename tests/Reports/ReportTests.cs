using System.Xml.Linq;
using GenoPheno.Genetics.Storage;
using GenoPheno.Reports;
using GenoPheno.Reports.Drawing;
using GenoPheno.Reports.Figures;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Tests.Reports;

public sealed class ReportTests : IDisposable
{
    private const string Grid = """
        data: {environments: [25, 35]}
        parameters: {model: [linear, attention], dim: [2, 8], train_size: {from: 100, to: 10000, points: 3, log: true}, seed: [1, 3]}
        """;

    private readonly Sandbox _sandbox = new();

    public void Dispose() => _sandbox.Dispose();

    [Fact]
    public void Each_axis_gets_a_figure_in_which_only_seeds_are_averaged()
    {
        var figures = ScoreFigures.Of(Scored(Grid)).ToDictionary(figure => figure.Name);

        Assert.Equal(["test_r2-by-environment", "test_r2-by-train_size", "test_r2-by-dim"], figures.Keys);
        Assert.True(figures["test_r2-by-environment"].Scale.IsCategorical);
        var bySize = figures["test_r2-by-train_size"];
        Assert.Equal(["environment = 25", "environment = 35"], bySize.Panels.Select(panel => panel.Title));
        Assert.Equal(["linear", "attention, d = 2", "attention, d = 8"], bySize.Panels[0].Series.Select(series => series.Label));
        Assert.Equal([2, 3, 4], bySize.Panels[0].Series[2].Points.Select(point => point.X));
        Assert.All(bySize.Panels[0].Series[2].Points, point => Assert.Equal("0.8200 ± 0.0141", $"{point.Y}"));
        Assert.Equal(1 / 1.04, bySize.Panels[0].Ceiling);
        Assert.Equal([true, false], figures["test_r2-by-dim"].Panels[0].Series.Select(series => series.IsLevel));
    }

    [Fact]
    public void An_axis_with_more_values_than_pixels_is_thinned_and_the_caption_says_so()
    {
        var figure = Assert.Single(ScoreFigures.Of(Scored("parameters: {dim: 2, learning_rate: {from: 0.001, to: 0.9, step: 0.001}}")));

        Assert.Equal(300, figure.Panels[0].Series[0].Points.Count);
        Assert.Contains("One value in 3 is drawn.", figure.Caption);
    }

    [Fact]
    public void Validation_chooses_the_best_configuration_though_the_test_set_would_choose_another()
    {
        var sweep = Scored(Grid + "\nfigures: [{x: train_size, series: model}]");

        var winners = new Comparison(sweep).Winners().Where(seeds => seeds[0].Model == "attention").ToList();

        Assert.Equal(6, winners.Count);
        Assert.All(winners.SelectMany(seeds => seeds), row =>
            Assert.Equal(2, row[GenoPheno.Models.Attention.AttentionParameters.Dim]?.Number)
        );
        Assert.Equal(0.22, Assert.Single(ScoreFigures.Of(sweep)).Panels[0].Series[1].Points[0].Y.Mean, 1e-9);
    }

    [Fact]
    public void A_baseline_appears_in_every_panel_of_a_parameter_that_it_lacks_and_in_one_colour()
    {
        var figure = Assert.Single(ScoreFigures.Of(Scored(Grid + "\nfigures: [{x: train_size, panels: dim}]")));

        Assert.Equal(4, figure.Panels.Count);
        Assert.All(figure.Panels, panel => Assert.Equal(["linear", "attention"], panel.Series.Select(series => series.Label)));
        Assert.Equal(
            SeriesStyle.Assign(figure)["attention"].Colour,
            SeriesStyle.Assign(ScoreFigures.Of(Scored("name: alone")).First())["attention"].Colour
        );
    }

    [Fact]
    public void A_transfer_figure_has_a_panel_for_each_held_out_environment_and_a_place_for_zero()
    {
        var figure = ScoreFigures
            .Of(
                Scored(
                    "data: {environments: [23, 25, 27]}\nparameters: {model: [linear, multi-attention], held_out: [23, 27], held_out_size: [0, 10, 100, 1000]}"
                )
            )
            .Last();

        Assert.Equal(["held_out = 23", "held_out = 27"], figure.Panels.Select(panel => panel.Title));
        Assert.All(figure.Panels[1].Series, series =>
            Assert.Equal(["0.33 1", "1.00 1", "2.00 1", "3.00 1"], series.Points.Select(point => $"{point.X:F2} {point.Y.Count}"))
        );
    }

    [Fact]
    public void A_users_text_stays_text_in_the_page_the_figures_and_the_tables()
    {
        const string Markup = "<script>alert(1)</script>&";
        var rows = Enumerable.Range(0, 64).Select(row => $"@cmd{row},{Convert.ToString(row, 2).PadLeft(6, '0')},{row}.5,{row % 7}.5\n");
        _sandbox.Write("cross.csv", $"id,seq,{Markup},\"=SUM(A1,A2)\"\n{string.Concat(rows)}");
        var sweep = Stored(
            "name: <img src=x onerror=alert(1)>\ndata: {genotypes: cross.csv, phenotypes: cross.csv}\nparameters: {epochs: 2}",
            experiment => _sandbox.Train(experiment)
        );

        SweepReport.Write(sweep);

        var page = XDocument.Load(sweep.Folder.Report);
        var figures = Directory.GetFiles(sweep.Folder.Figures, "*.svg").Select(XDocument.Load).ToList();
        Assert.Equal(sweep.Plan.Name, page.Descendants("h1").Single().Value);
        Assert.Contains(page.Descendants("td"), cell => cell.Value == Markup);
        Assert.DoesNotContain(figures.Append(page).SelectMany(document => document.Descendants()), element =>
            element.Name.LocalName is "script" or "link"
        );
        Assert.Equal(
            4,
            page.Descendants()
                .Attributes("src")
                .Count(source => source.Value.StartsWith("data:image/svg+xml;base64,", StringComparison.Ordinal))
        );
        Assert.Equal(4, page.Descendants().Attributes("src").Count());
        Assert.Equal(4, Directory.GetFiles(sweep.Folder.Figures, "*.png").Count(png => SkiaSharp.SKBitmap.DecodeBounds(png).Width > 1000));
        Assert.Equal([Markup, "'=SUM(A1,A2)"], Sandbox.ReadCsv(sweep.Folder.Results).Select(row => row["environment"]));
        Assert.All(Sandbox.ReadCsv(sweep.Experiments[0].Folder.Predictions), row => Assert.StartsWith("'@cmd", row["id"]));
    }

    [Fact]
    public void A_sweep_with_nothing_finished_is_reported_with_its_failures()
    {
        var sweep = Stored("name: broken", experiment =>
            _sandbox.Workspace.Experiment(experiment.Id).Write(new ExperimentRecord(ExperimentStatus.Failed, 1) { Error = "a <reason>" })
        );

        SweepReport.Write(sweep);

        Assert.Contains(XDocument.Load(sweep.Folder.Report).Descendants("td"), cell => cell.Value == "a <reason>");
        Assert.Equal("a <reason>", Assert.Single(_sandbox.Results("broken"))["error"]);
    }

    /// <summary>Made-up scores, in which a larger dim validates worse and tests better.</summary>
    private SweepView Scored(string yaml) => Stored(yaml, experiment =>
        {
            var folder = _sandbox.Workspace.Experiment(experiment.Id);
            var test = (experiment.Count(GenoPheno.Models.Attention.AttentionParameters.Dim) ?? 1) / 10.0 + (experiment.Seed / 100.0);
            Directory.CreateDirectory(folder.Root);
            StoredJson.Write(
                folder.Result,
                new ExperimentResult(
                    1 - test,
                    0,
                    0,
                    [.. experiment.Environments.Select(name => new EnvironmentResult(name, 1, 1, 1, 1 - test, test))]
                )
            );
        });

    private SweepView Stored(string yaml, Action<ExperimentConfig> complete)
    {
        var plan = _sandbox.Plan(yaml);
        _sandbox.Workspace.Create().Sweep(plan.Name).Write(plan, yaml);
        plan.Experiments.ToList().ForEach(complete);
        return _sandbox.View(plan.Name);
    }
}
