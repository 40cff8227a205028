using GenoPheno.Tests.Tracking;
using static GenoPheno.Tests.Support.LongSweep;

namespace GenoPheno.Tests.Cluster;

public sealed class OutageTests : ClusterTest
{
    [Fact]
    public async Task Training_goes_on_while_Redis_is_away_and_the_sweep_ends_when_it_is_back()
    {
        var silos = await TwoBusySilos();
        var experiment = await TrainingOn(silos[0]);

        await Cluster.KillRedis();
        await Wait.Until(() => experiment.Folder.IsFinished);
        await Cluster.StartRedis();

        await EndsUndisturbed();
    }

    [Fact]
    public async Task New_silos_finish_report_and_ship_what_dead_ones_left_with_no_client()
    {
        await using var server = await StandInServer.Start();
        Sandbox.Variables["MLFLOW_TRACKING_URI"] = server.Url;
        var silos = await TwoBusySilos();
        await TrainingOn(silos[0]);

        Array.ForEach(silos, silo => Child.Send(silo.Process.Id, Signal.Kill));
        await Cluster.KillRedis();
        await Cluster.StartRedis();
        await Cluster.StartSilo(slots: 2);

        await EndsUndisturbed();
        var reader = new MlflowReader(server.Url);
        await Wait.Until(async () => (await reader.Runs(Name)).Count(run => run.Status == "FINISHED") == 5);
        await reader.AssertMirrors(Sandbox.View(Name), "FINISHED");
    }
}
