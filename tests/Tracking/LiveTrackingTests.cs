using GenoPheno.Genetics;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Workspaces;
using GenoPheno.Tracking;
using Microsoft.Extensions.Time.Testing;

namespace GenoPheno.Tests.Tracking;

public sealed class LiveTrackingTests : IDisposable
{
    private readonly Sandbox _sandbox = new();

    public void Dispose() => _sandbox.Dispose();

    [Fact]
    public async Task A_running_sweep_shows_its_table_after_a_minute_and_its_logs_at_once()
    {
        await using var server = await StandInServer.Start();
        (
            await _sandbox.Run("run", _sandbox.Write("live.yaml", "data: {individuals: 100}\nparameters: {loci: [8, 9], model: linear}"))
        ).Expect(0);
        var (sweep, time, reader) = (_sandbox.View("live"), new FakeTimeProvider(DateTimeOffset.UtcNow), new MlflowReader(server.Url));
        var running = sweep.Experiments[1];
        File.Delete(running.Folder.Result);
        running.Folder.Write(running.Record! with { Status = ExperimentStatus.Running });
        using var shipper = new Shipper(_sandbox.Workspace, "live", MlflowServer.Parse(server.Url, _ => null), time);
        async Task<string> FilesOf(string status, string tag) =>
            $"{await reader.Call($"artifacts/list?run_id={(await reader.Runs("live")).Single(run => run.Status == status && run.Tags.ContainsKey(tag)).Id}")}";

        await shipper.Ship(SweepStatus.Running, Wait.Token);
        Assert.Contains("\"log\"", await FilesOf("RUNNING", "genopheno.experiment"));
        Assert.DoesNotContain("results.csv", await FilesOf("RUNNING", "genopheno.role"));

        time.Advance(TimeSpan.FromSeconds(61));
        await shipper.Ship(SweepStatus.Running, Wait.Token);
        Assert.Contains("results.csv", await FilesOf("RUNNING", "genopheno.role"));

        var writes = server.Writes;
        time.Advance(TimeSpan.FromSeconds(61));
        await shipper.Ship(SweepStatus.Running, Wait.Token);
        Assert.Equal(writes, server.Writes);
    }

    [Fact]
    public void A_gpus_use_is_read_from_nvidia_smi()
    {
        Assert.Equal((87, 1048.576), SystemSampler.AskGpu("GPU-1", _sandbox.Script("smi", "[ \"$3\" = --id=GPU-1 ] && echo '87, 1000'")));
        Assert.Equal((null, null), SystemSampler.AskGpu("GPU-1", _sandbox.Script("mig", "echo '[N/A], [N/A]'")));
    }

    [Theory]
    [InlineData("tags: {mlflow.user: x}", "reserved")]
    [InlineData("tags: {../up: x}", "takes no tag")]
    [InlineData("tags: [a]", "must be a mapping")]
    [InlineData("description: [a]", "single value")]
    public void Labels_that_MLflow_would_refuse_are_refused_at_once(string yaml, string fault) =>
        Assert.Contains(fault, Assert.Throws<InputException>(() => _sandbox.Plan($"name: any\n{yaml}")).Message);

    [Fact]
    public void Labels_change_no_id() =>
        Assert.Equal(
            _sandbox.Plan("name: any").Experiments[0].Id,
            _sandbox.Plan("name: any\ndescription: text\ntags: {a: b}").Experiments[0].Id
        );
}
