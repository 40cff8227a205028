namespace GenoPheno.Tests.Tracking;

[Collection<WholeMachine>]
public sealed class QuickstartTrackingTests : IDisposable
{
    private const string RealServer = "GENOPHENO_TEST_MLFLOW";

    private readonly Sandbox _sandbox = new();

    public void Dispose() => _sandbox.Dispose();

    [Fact]
    public async Task The_stand_in_server_holds_all_that_the_workspace_does()
    {
        await using var server = await StandInServer.Start();
        await RunAndReadBack(server.Url);
    }

    [Fact]
    public async Task A_real_server_holds_all_that_the_workspace_does()
    {
        var url = Environment.GetEnvironmentVariable(RealServer);
        Assert.SkipWhen(string.IsNullOrEmpty(url), $"{RealServer} names no MLflow server");
        await RunAndReadBack(url);
    }

    private async Task RunAndReadBack(string url)
    {
        var (name, reader) = ($"quickstart {Guid.NewGuid():N}", new MlflowReader(url));
        _sandbox.Variables["MLFLOW_TRACKING_URI"] = url;

        var run = _sandbox.Start("run", Repository.PathOf("sweeps/quickstart.yaml"), "--set", $"name={name}");

        await Wait.Until(() => _sandbox.Training(name).Count > 0);
        await Wait.Until(() => reader.HasEpochs(name));
        Assert.Contains($"{url}/#/experiments/{await reader.ExperimentId(name)}", (await run.Exit()).Expect(0).Errors);
        var children = await reader.AssertMirrors(_sandbox.View(name), "FINISHED");
        Assert.Equal(9, children.Count);
        Assert.DoesNotContain(children.Values, child => child.Tags.ContainsKey("genopheno.reused"));
    }
}
