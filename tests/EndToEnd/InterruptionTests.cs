using GenoPheno.Sweeps.Workspaces;
using static GenoPheno.Tests.Support.LongSweep;

namespace GenoPheno.Tests.EndToEnd;

public sealed class InterruptionTests : IDisposable
{
    private readonly Sandbox _sandbox = new();

    public InterruptionTests() => Requires.Linux();

    public void Dispose() => _sandbox.Dispose();

    [Theory]
    [InlineData(Signal.Interrupt, 130)]
    [InlineData(Signal.Kill, 137)]
    public async Task The_same_command_goes_on_from_the_checkpoints(Signal signal, int exitCode)
    {
        var run = Start(Yaml);
        var experiment = await InTraining();
        var workers = run.Children();

        Array.ForEach<int>(signal == Signal.Kill ? [run.Id] : [run.Id, .. workers], process => Child.Send(process, signal));

        (await run.Exit()).Expect(exitCode);
        await Wait.Until(() => !workers.Any(Child.IsRunning));
        Assert.NotEmpty(workers);
        Assert.Equal("interrupted", (await _sandbox.Json("status", Name)).GetProperty("status").GetString());
        (await Start(Yaml).Exit()).Expect(0);
        Assert.Contains("resuming from checkpoint", Log(experiment));
        await AssertUndisturbed(_sandbox);
    }

    [Fact]
    public async Task Kills_at_every_stage_cost_no_attempt_and_change_no_result()
    {
        bool Exists(string path) => Path.Exists(_sandbox.PathOf($"results/{path}"));
        Func<Child, bool>[] stages =
        [
            _ => Exists("workspace.json"),
            _ => Exists("silo/grains.db"),
            run => run.Children().Length > 0,
            _ => Exists("datasets"),
            _ => _sandbox.Training(Name).Count > 0,
            _ => _sandbox.View(Name).Count(ExperimentStatus.Finished) > 0,
            _ => _sandbox.View(Name).Count(ExperimentStatus.Finished) == 4,
        ];
        foreach (var isReached in stages)
        {
            var run = Start(Yaml);
            await Wait.Until(() => run.HasExited || isReached(run));
            Child.Send(run.Id, Signal.Kill);
            await run.Exit();
        }

        (await Start(Yaml).Exit()).Expect(0);
        await AssertUndisturbed(_sandbox);
    }

    [Fact]
    public async Task A_killed_worker_costs_one_attempt()
    {
        var run = Start(Yaml);
        var victim = await InTraining();

        Child.Send(WorkerOf(victim), Signal.Kill);

        Assert.Contains("the worker was killed", (await run.Exit()).Expect(0).Errors);
        Assert.All(_sandbox.View(Name).Experiments, experiment =>
            Assert.Equal(experiment.Config.Id == victim.Config.Id ? 2 : 1, experiment.Record!.Attempt)
        );
        await AssertUndisturbed(_sandbox);
    }

    [Fact]
    public async Task The_third_crash_fails_the_experiment()
    {
        var run = Start(Endless, "--set", "seed=0");
        var victim = await InTraining();
        for (int crash = 0, last = 0; crash < 3; crash++)
        {
            await Wait.Until(() => WorkerOf(victim) != last);
            Child.Send(last = WorkerOf(victim), Signal.Kill);
        }

        (await run.Exit()).Expect(1);
        Assert.Equal(["failed", "finished"], _sandbox.Results(Name).Select(row => row["status"]));
        Assert.EndsWith("(gave up after 3 attempts)", _sandbox.Results(Name)[0]["error"]);
    }

    [Fact]
    public async Task A_live_run_can_be_watched_and_cancelled_and_guards_its_workspace()
    {
        var run = Start(Endless, "--slots", "1");
        await InTraining();

        var status = await _sandbox.Json("status", Name);
        Assert.Equal("running", status.GetProperty("status").GetString());
        Assert.True(status.GetProperty("experiments")[0].GetProperty("epoch").GetInt32() > 0);
        Assert.Contains($"in use by the run of 'long' (process {run.Id}", (await Start(Endless).Exit()).Expect(2).Errors);
        (await Start(Endless, "--workspace", "beside", "--set", "epochs=1").Exit()).Expect(0);
        Assert.False(run.HasExited);

        (await _sandbox.Run("cancel", Name)).Expect(0);
        (await run.Exit()).Expect(1);
        Assert.All(_sandbox.Results(Name), row => Assert.Equal("cancelled", row["status"]));
    }

    [Fact]
    public async Task Retry_finishes_a_cancelled_sweep_even_from_a_truncated_checkpoint()
    {
        var run = Start(Yaml);
        var experiment = await InTraining();
        run.SendToAll(Signal.Terminate);
        (await run.Exit()).Expect(130);
        (await _sandbox.Run("cancel", Name)).Expect(0);
        Assert.Contains(_sandbox.Results(Name), row => row["status"] == "cancelled");
        File.WriteAllBytes(experiment.Folder.Checkpoint, File.ReadAllBytes(experiment.Folder.Checkpoint)[..^100]);

        (await _sandbox.Run("retry", Name)).Expect(0);

        Assert.Matches("ignoring checkpoint: .*\n.*resuming from checkpoint.previous", Log(experiment));
        await AssertUndisturbed(_sandbox);
    }

    private Child Start(string yaml, params string[] flags) => _sandbox.Start(["run", _sandbox.Write("sweep.yaml", yaml), .. flags]);

    private async Task<ExperimentView> InTraining()
    {
        List<ExperimentView> training = [];
        await Wait.Until(() => (training = _sandbox.Training(Name)).Count > 0);
        return training[0];
    }
}
