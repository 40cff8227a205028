using GenoPheno.Sweeps.Workspaces;
using GenoPheno.Tests.Tracking;

namespace GenoPheno.Tests.Cluster;

public sealed class CachedViewTests : ClusterTest
{
    private const string Yaml = """
        name: tuned
        data: {individuals: 400}
        parameters: {loci: 10, dim: 4, epochs: 8, learning_rate: {log_uniform: [0.0003, 0.03]}}
        search: {method: tpe, trials: 12, stop_early: asha, first_rung: 3}
        analyses: [effects]
        """;

    /// <summary>
    /// Every silo and the client has a view of its own. The silo that comes first, and so has the scheduler, trains nothing; its
    /// small heap draws the experiments' grains there too.
    /// </summary>
    /// <param name="isDeaf">The cache cannot be made to forget, so only waiting helps.</param>
    [Theory]
    [InlineData(30, false)]
    [InlineData(5, true)]
    public async Task A_search_its_analyses_report_tracking_and_closing_table_see_what_other_machines_wrote(int seconds, bool isDeaf)
    {
        await using var server = await StandInServer.Start();
        Sandbox.Variables["MLFLOW_TRACKING_URI"] = server.Url;
        string[] faults = [await Faults.Preload(Sandbox), isDeaf ? "DEAF_CACHE=1" : "STALE_HANDLES=1"];
        async Task<string[]> View(string name) => ["--workspace", (await new MountedView(Sandbox, name, seconds).Mount()).Path];
        await Cluster.StartRedis();
        await Cluster.StartSiloWith([.. faults, "DOTNET_GCHeapHardLimit=0x20000000"], slots: 0, await View("scheduler"));
        await Cluster.StartSiloWith(faults, slots: 1, await View("first"));
        await Cluster.StartSiloWith(faults, slots: 1, await View("second"));

        var run = (await Sandbox.StartWith(faults, ["run", Sandbox.Write("sweep.yaml", Yaml), .. await View("client")]).Exit()).Expect(0);

        var (curves, view) = (Undisturbed.AssertSame(Sandbox, "tuned"), Sandbox.View("tuned"));
        var finished = view
            .Experiments.Where(experiment => experiment.Status == ExperimentStatus.Finished)
            .Select(each => each.Config.Id)
            .ToHashSet();
        Assert.Equal(12, curves.Count);
        Assert.Superset(
            curves.OrderByDescending(curve => curve.Value.Take(3).Max()).Take(4).Select(curve => curve.Key).ToHashSet(),
            finished
        );
        Assert.Contains(view.Experiments.MaxBy(experiment => experiment.Result?.ValR2)!.Config.Id, run.Output);
        Assert.Contains("effects", File.ReadAllText(view.Folder.Report));
        await new MlflowReader(server.Url).AssertMirrors(view, "FINISHED");
    }
}
