using GenoPheno.Sweeps.Workspaces;
using GenoPheno.Tests.Cluster;

namespace GenoPheno.Tests.Own;

public sealed class ExampleTests : ClusterTest
{
    private const string Allow = "--allow-commands";

    [Fact]
    public async Task The_scikit_learn_example_runs_and_its_forest_beats_the_linear_model()
    {
        await Requires.Python(Sandbox, "sklearn");

        var scores = await RunExample("own-sklearn", "--set", "trees=20");

        Assert.InRange(scores[2], scores[0] + 0.1, 1);
    }

    [Fact]
    public async Task The_R_example_runs_and_with_all_components_is_the_linear_model()
    {
        await Requires.R(Sandbox, "jsonlite");

        var scores = await RunExample("own-r");

        Assert.Equal(scores[0], scores[2], 0.01);
    }

    [Fact]
    public async Task A_scikit_learn_ridge_scores_as_the_linear_model_on_the_lithium_data()
    {
        await Requires.Python(Sandbox, "sklearn");
        Sandbox.Write("ridge.py", File.ReadAllText(Repository.PathOf("tests/Own/ridge.py")));
        var file = Repository.SharedData("bbqtl/qtls_li_hq.csv");
        var yaml = $$"""
            data: {genotypes: '{{file}}', phenotypes: '{{file}}', environments: [y]}
            models:
              ridge: {command: [python3, ridge.py]}
            parameters: {model: [linear, ridge]}
            """;

        (await Sandbox.Run("run", Sandbox.Write("lithium.yaml", yaml), Allow)).Expect(0);

        var scores = Sandbox.Results("lithium").ConvertAll(row => double.Parse(row["test_r2"], null));
        TestContext.Current.TestOutputHelper!.WriteLine($"linear {scores[0]:F5}, scikit-learn {scores[1]:F5}");
        Assert.Equal(scores[0], scores[1], 0.002);
    }

    [Fact]
    public async Task The_PyTorch_example_killed_on_a_cluster_resumes_and_finishes_once()
    {
        await Requires.Python(Sandbox, "torch");
        (await Sandbox.Run("init", "own-pytorch")).Expect(0);
        await Cluster.StartRedis();
        TestSilo[] silos = [await Cluster.StartSilo(1, Allow), await Cluster.StartSilo(1, Allow)];
        var run = Sandbox.Start(RunOneNet(epochs: 120));
        await Wait.Until(() => run.HasExited || Sandbox.Training("own-pytorch") is [{ Folder.Epochs: > 2 }]);
        var experiment = Sandbox.View("own-pytorch").Experiments.Single();

        silos.Single(silo => silo.Name == experiment.Record!.Silo).Process.SendToAll(Signal.Kill);

        (await run.Exit()).Expect(0);
        var (finished, log) = (Sandbox.View("own-pytorch").Experiments.Single(), experiment.Folder.ReadLog());
        Assert.Equal((ExperimentStatus.Finished, 2), (finished.Status, finished.Record!.Attempt));
        Assert.Contains("resuming after epoch", log);
        Assert.Single(log.Split('\n'), line => line.Contains("test R²", StringComparison.Ordinal));
        Assert.Equal(Enumerable.Range(1, 120), experiment.Folder.ReadMetrics().Select(epoch => epoch.Epoch));
        Assert.Equal(experiment.Folder.ReadMetrics().Max(epoch => epoch.ValR2), finished.Result!.ValR2, 1e-4);
    }

    [Fact]
    public async Task The_PyTorch_example_makes_up_for_epochs_that_it_had_saved_but_nobody_had_read()
    {
        await Requires.Python(Sandbox, "torch");
        (await Sandbox.Run("init", "own-pytorch")).Expect(0);
        var command = RunOneNet(epochs: 60);
        var run = Sandbox.Start(command);
        await Wait.Until(() => run.HasExited || Sandbox.Training("own-pytorch") is [{ Folder.Epochs: > 3 }]);
        run.SendToAll(Signal.Kill);
        await run.Exit();
        var folder = Sandbox.View("own-pytorch").Experiments.Single().Folder;

        // As if all but the first had still been in the pipe.
        var heard = Directory.GetFiles(folder.Root, "epochs.jsonl", SearchOption.AllDirectories).Single();
        File.WriteAllLines(heard, File.ReadAllLines(heard)[..1]);
        (await Sandbox.Run(command)).Expect(0);

        Assert.Contains("resuming after epoch", folder.ReadLog());
        Assert.Equal(Enumerable.Range(1, 60), folder.ReadMetrics().Select(epoch => epoch.Epoch));
    }

    private static string[] RunOneNet(int epochs)
    {
        string[] sets = ["search={}", "model=net", "width=32", "learning_rate=0.003", $"epochs={epochs}"];
        return ["run", "own-pytorch.yaml", Allow, .. sets.SelectMany(set => new[] { "--set", set })];
    }

    private async Task<List<double>> RunExample(string name, params string[] flags)
    {
        (await Sandbox.Run("init", name)).Expect(0);
        (await Sandbox.Run(["run", $"{name}.yaml", Allow, .. flags])).Expect(0);
        return Sandbox.Results(name).ConvertAll(row => double.Parse(row["test_r2"], null));
    }
}
