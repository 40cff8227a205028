using System.Text.Json;
using System.Text.RegularExpressions;
using GenoPheno.Sweeps.Workspaces;
using GenoPheno.Tests.Cluster;
using GenoPheno.Tests.Tracking;

namespace GenoPheno.Tests.Own;

public sealed class OwnModelTests : ClusterTest
{
    private const string Allow = "--allow-commands";
    private const string Yaml = """
        name: own
        data: {genotypes: genotypes.csv, phenotypes: phenotypes.csv}
        models:
          probe:
            command: [python3, probe.py]
            format: csv
            parameters: {act: behave, quality: 1.0, depth: 12, verbose: false, limit: none}
        parameters: {model: probe}
        """;

    private readonly SmallCross _cross = SmallCross.Draw(100, 9, seed: 0);

    public OwnModelTests()
    {
        Sandbox.Write("probe.py", File.ReadAllText(Repository.PathOf("tests/Own/probe.py")));
        Sandbox.Write("genotypes.csv", _cross.Table(["0", "1", "2", "NA"]));
        Sandbox.Write("phenotypes.csv", SmallCross.Csv(_cross.Phenotypes().Select(row => row.Take(2).ToArray())));
    }

    private string Sweep => Sandbox.Write("sweep.yaml", Yaml);

    internal static async Task AssertPredictsItsTestSet(Sandbox sandbox, ExperimentFolder folder, string genotypes, params string[] flags)
    {
        (await sandbox.Run(["predict", folder.Root, genotypes, "--out", "predicted.csv", .. flags])).Expect(0);
        var predicted = Sandbox
            .ReadCsv(sandbox.PathOf("predicted.csv"))
            .ToDictionary(row => row["id"], row => double.Parse(row["predicted"], null));
        Assert.All(Sandbox.ReadCsv(folder.Predictions), row =>
            Assert.Equal(double.Parse(row["predicted"], null), predicted[row["id"]], 1e-5)
        );
    }

    [Fact]
    public async Task A_program_gets_its_job_but_no_secret_and_no_test_phenotype_and_its_folder_alone_predicts()
    {
        await Requires.Python(Sandbox, "json");
        (Sandbox.Variables["GENOPHENO_REDIS_PASSWORD"], Sandbox.Variables["MLFLOW_TRACKING_TOKEN"]) = ("hush", "hush");

        (await Sandbox.Run("run", Sweep, Allow, "--threads", "3", "--set", "quality=2", "--set", "analyses=effects")).Expect(0);

        var folder = Sandbox.View("own").Experiments.Single().Folder;
        var seen = JsonElement.Parse(File.ReadAllText(Path.Combine(folder.Root, "model", "seen.json")));
        Assert.Equal(
            """{"act": "behave", "quality": 2.0, "depth": 12, "verbose": false, "limit": null}""",
            seen.GetProperty("job").GetProperty("parameters").GetRawText()
        );
        Assert.Equal("3", seen.GetProperty("variables").GetProperty("OMP_NUM_THREADS").GetString());
        Assert.DoesNotContain("hush", seen.GetRawText());

        // With other test phenotypes, it is given the very same files.
        var tested = Sandbox.ReadCsv(folder.Predictions).Select(row => row["id"]).ToHashSet();
        Sandbox.Write(
            "phenotypes.csv",
            SmallCross.Csv(_cross.Phenotypes().Select(row => new[] { row[0], tested.Contains(row[0]) ? $"{row[0].Length}.25" : row[1] }))
        );
        (await Sandbox.Run("run", Sweep, Allow)).Expect(0);
        var again = JsonElement.Parse(
            File.ReadAllText(Path.Combine(Sandbox.View("own").Experiments.Single().Folder.Root, "model", "seen.json"))
        );
        Assert.True(JsonElement.DeepEquals(seen.GetProperty("files"), again.GetProperty("files")));

        var moved = new ExperimentFolder(Sandbox.PathOf("moved"));
        Directory.Move(folder.Root, moved.Root);
        File.Delete(Sandbox.PathOf("probe.py"));
        Directory.Delete(Sandbox.Workspace.Root, recursive: true);
        Assert.Contains($"if you trust it, add {Allow}", (await Sandbox.Run("predict", moved.Root, "genotypes.csv")).Expect(2).Errors);
        await AssertPredictsItsTestSet(Sandbox, moved, "genotypes.csv", Allow);
    }

    [Fact]
    public async Task Each_way_of_going_wrong_is_named_and_silence_is_none()
    {
        await Requires.Python(Sandbox, "json");
        var yaml = Yaml.Replace(
            "parameters: {model: probe}",
            "  absent: {command: [no-such-program]}\ncases: [{model: absent}, {model: probe, act: [crash, hang, nan, short, nothing, silent]}]",
            StringComparison.Ordinal
        );

        (await Sandbox.Run("run", Sandbox.Write("sweep.yaml", yaml), Allow, "--hang-timeout", "15", "--slots", "3")).Expect(1);

        Assert.Collection(
            Sandbox.Results("own").Select(row => row["error"]),
            error => Assert.Contains("the program 'no-such-program' was not found", error),
            error => Assert.Matches("^the program ended fit with exit code 1: .* ValueError: the last words", error),
            error => Assert.Contains("hung in fit: for 15 s it printed nothing and used no CPU", error),
            error => Assert.Equal("the program's predicted.csv has NaN or infinity for 1 of 13 individuals", error),
            error => Assert.Equal("the program's predicted.csv has 12 values for 13 individuals", error),
            error => Assert.Contains("predicted.csv is missing", error),
            Assert.Empty
        );
    }

    [Theory]
    [InlineData("spawn", null)]
    [InlineData("spawn_and_spin", Signal.Interrupt)]
    [InlineData("spawn_and_spin", Signal.Kill)]
    public async Task What_a_program_starts_never_outlives_the_job(string act, Signal? signal)
    {
        await Requires.Python(Sandbox, "json");
        var run = Sandbox.Start("run", Sweep, Allow, "--set", $"act={act}");
        var child = Match.Empty;
        await Wait.Until(() =>
            Sandbox.Workspace.Sweep("own").Exists
            && (child = Regex.Match(Sandbox.View("own").Experiments[0].Folder.ReadLog(), @"child (\d+)")).Success
        );

        if (signal is not null)
        {
            Assert.True(Child.IsRunning(int.Parse(child.Groups[1].Value, null)));
            run.SendToAll(signal.Value);
        }

        await run.Exit();
        await Wait.Until(() => !Child.IsRunning(int.Parse(child.Groups[1].Value, null)));
    }

    [Fact]
    public async Task A_program_that_prints_epochs_is_stopped_early_resumed_and_tracked()
    {
        await Requires.Python(Sandbox, "json");
        await using var server = await StandInServer.Start();
        string[] sets = ["act=epochs", "quality=[1, 3, 2]", "stop_early=asha", "first_rung=3", "reduction=3"];

        (await Sandbox.Run(["run", Sweep, Allow, "--mlflow", server.Url, .. sets.SelectMany(set => new[] { "--set", set })])).Expect(0);

        var view = Sandbox.View("own");
        Assert.Equal(
            [ExperimentStatus.Stopped, ExperimentStatus.Finished, ExperimentStatus.Stopped],
            view.Experiments.Select(each => each.Status)
        );
        Assert.Equal(
            [(2, 0.06), (4, 0.12), (6, 0.18), (8, 0.24)],
            view.Experiments[1].Folder.ReadMetrics().Select(epoch => (epoch.Epoch, epoch.ValR2))
        );
        Assert.Equal(0.02, view.Experiments[0].ValR2);
        Assert.All(view.Experiments, experiment => Assert.Contains("told to stop", experiment.Folder.ReadLog()));
        Assert.True(File.Exists(Path.Combine(view.Folder.Figures, "learning-curves.png")));
        var reader = new MlflowReader(server.Url);
        var winner = (await reader.Runs("own")).Single(run => run.Tags.GetValueOrDefault("genopheno.status") == "finished");
        Assert.Equal([(2, 0.06), (4, 0.12), (6, 0.18), (8, 0.24)], await reader.History(winner, "val_r2"));
    }

    [Fact]
    public async Task Nothing_runs_unless_the_command_and_the_silo_allow_it()
    {
        await Requires.Python(Sandbox, "json");
        Assert.Matches(
            $"^.*sweep.yaml:8:21: the model 'probe' runs the command `python3 probe.py`; .* {Allow}",
            (await Sandbox.Run("run", Sweep)).Expect(2).Errors
        );
        (await Sandbox.Run("plan", Sweep)).Expect(0);
        await Cluster.StartRedis();
        await Cluster.StartSilo(1, "--data-dir", ".");

        (await Sandbox.Run("run", Sweep, Allow, "--detach")).Expect(0);

        Assert.Contains($"no silo that could take it was started with {Allow}", (await Sandbox.Run("status", "own")).Expect(0).Output);
        var allowing = await Cluster.StartSilo(1, Allow);
        await Cluster.Reported("own");
        Assert.Equal(
            (ExperimentStatus.Finished, allowing.Name),
            Sandbox.View("own").Experiments.Select(each => (each.Status, each.Record!.Silo)).Single()
        );
    }
}
