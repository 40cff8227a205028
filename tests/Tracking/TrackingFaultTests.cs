using System.Diagnostics;
using static GenoPheno.Tests.Support.LongSweep;

namespace GenoPheno.Tests.Tracking;

public sealed class TrackingFaultTests : IAsyncLifetime
{
    private readonly Sandbox _sandbox = new();
    private StandInServer _server = null!;

    private MlflowReader Reader => new(_server.Url);

    public async ValueTask InitializeAsync()
    {
        _server = await StandInServer.Start();
        _sandbox.Variables["MLFLOW_TRACKING_URI"] = _server.Url;
    }

    public async ValueTask DisposeAsync()
    {
        _sandbox.Dispose();
        await (_server?.DisposeAsync() ?? default);
    }

    [Fact]
    public async Task A_minute_without_the_server_stops_no_training_and_loses_no_epoch()
    {
        var run = _sandbox.Start("run", _sandbox.Write("sweep.yaml", Endless), "--slots", "1");
        await Wait.Until(() => Reader.HasEpochs(Name));
        int Epochs() => _sandbox.Training(Name)[0].Folder.ReadMetrics().Count;
        var (outage, before, isBack) = (Stopwatch.StartNew(), Epochs(), false);

        _server.Intercept = context => !(isBack = outage.Elapsed > TimeSpan.FromSeconds(60)) && StandInServer.Drop(context);
        await Wait.Until(() => isBack);

        Assert.True(Epochs() > before + 10);
        (await _sandbox.Run("cancel", Name)).Expect(0);
        Assert.Contains("cannot be reached", (await run.Exit()).Errors);
        Assert.Equal(4, (await Reader.AssertMirrors(_sandbox.View(Name), "KILLED")).Count);
    }

    [Fact]
    public async Task Lost_replies_a_race_for_a_data_set_and_a_NaN_duplicate_nothing_and_jam_nothing()
    {
        var inputs = 0;
        _server.Intercept = context =>
            context.Request.Path.Value!.EndsWith("log-inputs", StringComparison.Ordinal)
            && Interlocked.Increment(ref inputs) == 1
            && StandInServer.Answer(context, 400, """{"error_code": "BAD_REQUEST", "message": "UNIQUE constraint failed"}""");
        var seen = new System.Collections.Concurrent.ConcurrentDictionary<string, bool>();
        _server.LosesReply = write => seen.TryAdd(write, true);
        const string Yaml = "name: lossy\ndata: {individuals: 300}\nparameters: {loci: 10, epochs: 3, learning_rate: [0.01, 1e30]}";

        var run = (await _sandbox.Run("run", _sandbox.Write("sweep.yaml", Yaml))).Expect(1);

        Assert.DoesNotMatch("unsent|UNIQUE", run.Errors);
        var failed = Assert.Single((await Reader.AssertMirrors(_sandbox.View("lossy"), "FAILED")).Values, child =>
            child.Status == "FAILED"
        );
        Assert.Equal([(1, double.NaN)], await Reader.History(failed, "train_loss"));
        Assert.Contains("diverged", failed.Tags["genopheno.error"]);
    }

    [Theory]
    [InlineData(Signal.Kill)]
    [InlineData(Signal.Interrupt)]
    public async Task A_resumed_experiment_continues_its_run(Signal signal)
    {
        Requires.Linux();
        string[] command = ["run", _sandbox.Write("sweep.yaml", Endless), "--set", "seed=0", "--slots", "1", "--threads", "1"];
        var run = _sandbox.Start(command);
        await Wait.Until(() => Reader.HasEpochs(Name));
        Child.Send(run.Id, signal);
        await run.Exit();
        var before = await Reader.Runs(Name);
        if (signal == Signal.Interrupt)
        {
            await Reader.AssertMirrors(_sandbox.View(Name), "KILLED");
        }
        else
        {
            // The worst that a kill can do to the shipper's own record.
            Directory.Delete(_sandbox.PathOf($"results/sweeps/{Name}/mlflow"), recursive: true);
        }

        int Epochs() => _sandbox.View(Name).Experiments[0].Folder.ReadMetrics().Count;
        var (epochs, resumed) = (Epochs(), _sandbox.Start(command));
        await Wait.Until(() => _sandbox.Training(Name).Count > 0 && Epochs() > epochs);
        (await _sandbox.Run("cancel", Name)).Expect(0);
        await resumed.Exit();

        await Reader.AssertMirrors(_sandbox.View(Name), "KILLED");
        Assert.Empty(before.Select(old => old.Id).Except((await Reader.Runs(Name)).Select(current => current.Id)));
    }

    [Fact]
    public async Task With_the_server_away_run_names_the_sync_command_and_a_second_sync_adds_nothing()
    {
        _server.Intercept = StandInServer.Drop;

        var run = (await _sandbox.Run("run", _sandbox.Write("sweep.yaml", Yaml), "--set", "epochs=2")).Expect(1);

        Assert.Contains(
            $"4 runs and the report are unsent to MLflow. The workspace has everything; to send it: genopheno sync long --mlflow {_server.Url}",
            run.Errors
        );
        Assert.Contains("cannot be reached", (await _sandbox.Run("sync", Name)).Expect(1).Errors);
        _server.Intercept = _ => false;
        (await _sandbox.Run("sync", Name, "--mlflow", _server.Url)).Expect(0);
        await Reader.AssertMirrors(_sandbox.View(Name), "FINISHED");
        var writes = _server.Writes;
        (await _sandbox.Run("sync", Name)).Expect(0);
        Assert.Equal(writes, _server.Writes);
    }
}
