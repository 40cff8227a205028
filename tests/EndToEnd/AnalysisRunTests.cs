using GenoPheno.Models;

namespace GenoPheno.Tests.EndToEnd;

public sealed class AnalysisRunTests : IDisposable
{
    private readonly Sandbox _sandbox = new();

    public void Dispose() => _sandbox.Dispose();

    [Fact]
    public async Task Analyses_added_to_a_finished_sweep_retrain_nothing_and_find_the_true_effects()
    {
        const string Yaml =
            "name: additive\ndata: {individuals: 3000}\nparameters: {epsilon: 1, loci: 30, pick: random, model: [linear, attention], dim: 4, epochs: 2}";
        (await _sandbox.Run("run", _sandbox.Write("sweep.yaml", Yaml))).Expect(0);
        var files = _sandbox
            .View("additive")
            .Experiments.SelectMany(experiment => Directory.GetFiles(experiment.Folder.Root))
            .ToDictionary(path => path, File.GetLastWriteTimeUtc);

        (await _sandbox.Run("run", _sandbox.Write("sweep.yaml", Yaml + "\nanalyses: [effects, attention-maps]"))).Expect(0);

        var sweep = _sandbox.View("additive");
        Assert.Equal(files, files.Keys.ToDictionary(path => path, File.GetLastWriteTimeUtc));
        var effects = Sandbox.ReadCsv(Path.Combine(sweep.Experiments[0].Folder.Root, "effects.csv")).ToLookup(row => row["kind"]);
        var means = effects["mean"].Select(row => (double.Parse(row["effect"], null), double.Parse(row["true_effect"], null))).ToList();
        Assert.Equal((30, 30 * 450), (means.Count, effects["background"].Count()));
        Assert.InRange(Score.Pearson(means), 0.95, 1);
        Assert.InRange(means.Sum(mean => mean.Item1) / means.Sum(mean => mean.Item2), 0.9, 1.1);
        Assert.Equal(Score.Pearson(means), double.Parse(effects["mean"].First()["pearson_r"], null), 1e-9);
        Assert.All(Sandbox.ReadCsv(Path.Combine(sweep.Experiments[1].Folder.Root, "attention-maps.csv")), row =>
            Assert.Equal(1, row.Skip(2).Sum(cell => double.Parse(cell.Value, null)), 1e-4)
        );
        Assert.All(
            (string[])
                [
                    "effects-averaged",
                    "effects-by-background",
                    "attention-vs-linear-predictions",
                    "attention-vs-linear-effects",
                    $"attention-maps-{sweep.Experiments[1].Config.Id}",
                ],
            figure => Assert.Contains($"figures/{figure}.png", File.ReadAllText(sweep.Folder.Report))
        );
    }

    [Fact]
    public async Task A_failed_analysis_is_reported_and_leaves_its_experiment_finished()
    {
        (
            await _sandbox.Run(
                "run",
                _sandbox.Write("sweep.yaml", "name: broken\ndata: {individuals: 100}\nparameters: {loci: 8, model: linear}")
            )
        ).Expect(0);
        var path = _sandbox.View("broken").Experiments[0].Folder.Model;
        var model = File.ReadAllBytes(path);
        File.WriteAllBytes(path, new byte[model.Length]);

        var run = (await _sandbox.Run("run", "sweep.yaml", "--set", "analyses=effects")).Expect(1);

        Assert.Matches(@"\(effects of linear\) failed: .*model.safetensors cannot be read", run.Errors);
        Assert.Equal("finished", _sandbox.Results("broken")[0]["status"]);
        File.WriteAllBytes(path, model);
        (await _sandbox.Run("retry", "broken")).Expect(0);
    }
}
