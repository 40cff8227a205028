namespace GenoPheno.Tests.Cluster;

public sealed class BatchSiloTests : ClusterTest
{
    [Fact]
    public async Task A_silo_checkpoints_on_SIGUSR1_and_the_next_leaves_once_the_report_is_written()
    {
        await Cluster.StartRedis();
        var first = await Cluster.StartSilo();
        await Cluster.Detach(LongSweep.Yaml);
        var experiment = await TrainingOn(first);

        first.Process.SendToAll(Signal.Warning);

        (await first.Process.Exit()).Expect(0);
        Assert.Contains("stopped on request", LongSweep.Log(experiment));
        Assert.Contains("has nothing to do", (await Sandbox.Run("silo", "--exit-when-idle", "1")).Expect(0).Errors);
        await LongSweep.AssertUndisturbed(Sandbox);
    }
}
