using GenoPheno.Tests.Tracking;

namespace GenoPheno.Tests.EndToEnd;

public sealed class TuningTests : IDisposable
{
    private readonly Sandbox _sandbox = new();

    public void Dispose() => _sandbox.Dispose();

    [Fact]
    public async Task A_grid_stops_its_worst_early_and_another_sweep_trains_them_on()
    {
        await using var server = await StandInServer.Start();
        const string Yaml =
            "name: grid\ndata: {individuals: 400}\nparameters: {loci: 8, dim: 4, epochs: 6, epsilon: [0.2, 1], learning_rate: [1e-6, 1e-5, 0.01]}";

        var run = (
            await _sandbox.Run("run", _sandbox.Write("sweep.yaml", Yaml + "\nstop_early: asha\nfirst_rung: 2"), "--mlflow", server.Url)
        ).Expect(0);

        var (sweep, rows) = (_sandbox.View("grid"), _sandbox.Results("grid"));
        Assert.Equal(["stopped", "stopped", "finished", "stopped", "stopped", "finished"], rows.Select(row => row["status"]));
        Assert.Equal([2, 2, 6, 2, 2, 6], sweep.Experiments.Select(experiment => experiment.Folder.ReadMetrics().Count));
        Assert.All(rows, row => Assert.Equal((true, row["status"] == "finished"), (row["val_r2"].Length > 0, row["test_r2"].Length > 0)));
        Assert.EndsWith($"results/experiments/{rows[5]["experiment"]}", run.Output.TrimEnd().Replace('\\', '/'));
        Assert.Contains("4 stopped", File.ReadAllText(sweep.Folder.Report));
        Assert.Equal(
            4,
            (await new MlflowReader(server.Url).Runs("grid")).Count(child =>
                child.Status == "KILLED" && child.Tags["genopheno.status"] == "stopped"
            )
        );

        (await _sandbox.Run("run", _sandbox.Write("sweep.yaml", Yaml), "--set", "name=whole")).Expect(0);

        using var fresh = new Sandbox();
        Assert.All(_sandbox.View("whole").Experiments, experiment =>
            Assert.Equal(fresh.Train(experiment.Config).ValR2, experiment.Result!.ValR2)
        );
    }

    [Fact]
    public async Task A_search_keeps_its_history_through_a_kill_and_goes_on_when_trials_or_epochs_are_raised()
    {
        Requires.Linux();
        _sandbox.Write(
            "sweep.yaml",
            """
            name: search
            data: {individuals: 400}
            parameters: {loci: 8, epochs: 8, dim: {uniform: [2, 8]}, learning_rate: {log_uniform: [1e-4, 0.1]}}
            search: {method: tpe, trials: 5000, stop_early: asha, first_rung: 3}
            """
        );
        List<string> Trials() =>
            !_sandbox.Workspace.Sweep("search").Exists
                ? []
                : [.. _sandbox.Workspace.Sweep("search").ReadPlan().Experiments.Select(trial => trial.Lineage)];
        var run = _sandbox.Start("run", "sweep.yaml");
        await Wait.Until(() => Trials().Count > 12);
        Child.Send(run.Id, Signal.Kill);
        await run.Exit();
        var before = Trials();

        (await _sandbox.Run("run", "sweep.yaml", "--set", $"trials={before.Count + 3}")).Expect(0);
        var after = Trials();
        (await _sandbox.Run("run", "sweep.yaml", "--set", $"trials={before.Count + 5}", "--set", "epochs=12")).Expect(0);

        Assert.Equal(before, after[..^3]);
        Assert.Equal(after, Trials()[..^2]);
        var sweep = _sandbox.View("search");
        Assert.Equal(["finished", "stopped"], _sandbox.Results("search").Select(row => row["status"]).Distinct().Order());
        Assert.All(sweep.Experiments.SkipLast(2), trial =>
            Assert.Contains("continuing from the checkpoint", File.ReadAllText(trial.Folder.Log))
        );
        Assert.All((string[])["progress", "dim", "learning_rate"], figure =>
            Assert.Contains($"figures/search-{figure}.png", File.ReadAllText(sweep.Folder.Report))
        );
    }
}
