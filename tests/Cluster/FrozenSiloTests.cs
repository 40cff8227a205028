using static GenoPheno.Tests.Support.LongSweep;

namespace GenoPheno.Tests.Cluster;

public sealed class FrozenSiloTests : ClusterTest
{
    [Fact]
    public async Task A_silo_that_thaws_after_its_lease_changes_nothing()
    {
        var victim = (await TwoBusySilos())[0];
        var experiment = await TrainingOn(victim);
        var worker = WorkerOf(experiment);

        victim.Process.SendToAll(Signal.Stop);
        await Wait.Until(() => Log(experiment).Contains("resuming from checkpoint", StringComparison.Ordinal));

        // The worker wakes first, so that it gets to write before its silo can stop it.
        Child.Send(worker, Signal.Continue);
        await Wait.Until(() => !Child.IsRunning(worker));
        victim.Process.SendToAll(Signal.Continue);

        await EndsUndisturbed();
        Assert.NotEqual(victim.Name, experiment.Folder.ReadRecord()!.Silo);
        Assert.Equal(2, experiment.Folder.ReadRecord()!.Attempt);
    }
}
