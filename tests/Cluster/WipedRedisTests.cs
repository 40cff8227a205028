using System.Text.RegularExpressions;

namespace GenoPheno.Tests.Cluster;

public sealed class WipedRedisTests : ClusterTest
{
    [Fact]
    public async Task After_a_flush_the_silos_form_one_new_cluster_and_finish_the_sweep_with_no_client()
    {
        var silos = await TwoBusySilos();
        await TrainingOn(silos[0]);

        await Cluster.FlushRedis();
        await Cluster.StartSilo();

        await EndsUndisturbed();
        await Wait.Until(() => silos.All(silo => Regex.Count(silo.Process.Errors, "has joined") == 2));
        await Wait.Until(async () => (await Sandbox.Json("status")).GetProperty("silos").GetArrayLength() == 3);
        Assert.Single(Directory.GetFiles(Sandbox.Workspace.SiloFolder, "cluster-*"));
    }
}

public sealed class ReplacedRedisTests : ClusterTest
{
    [Fact]
    public async Task A_cluster_with_another_Redis_takes_a_workspace_over_only_from_one_that_has_lost_its_own()
    {
        await Cluster.StartRedis();
        var old = await Cluster.StartSilo();
        await Cluster.Detach(LongSweep.Endless);
        await TrainingOn(old);
        var replacement = new TestCluster(Sandbox);
        await replacement.StartRedis("--appendonly", "no");
        Sandbox.Variables["GENOPHENO_CLUSTER"] = replacement.Url;

        var early = Sandbox.Start("silo");
        await Wait.Until(() => early.HasExited || early.Errors.Contains("has joined", StringComparison.Ordinal));
        Assert.Contains($"in use by the cluster at {Cluster.Url}", early.Errors);

        await Cluster.KillRedis();
        var successor = await replacement.StartSilo(slots: 2);

        await TrainingOn(successor);
        Assert.Contains("no longer belongs to this cluster", (await old.Process.Exit()).Expect(1).Errors);
    }
}
