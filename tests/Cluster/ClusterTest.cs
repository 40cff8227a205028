using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Tests.Cluster;

/// <summary>
/// The ground that every test of a cluster starts from. Much of such a test is waiting, so each class runs beside the others.
/// </summary>
public abstract class ClusterTest : IDisposable
{
    private protected Sandbox Sandbox { get; } = new();

    private protected TestCluster Cluster => field ??= new TestCluster(Sandbox);

    public void Dispose()
    {
        Sandbox.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>An experiment of the long sweep that has a checkpoint, and is in the middle of a later epoch.</summary>
    private protected async Task<ExperimentView> TrainingOn(TestSilo silo)
    {
        ExperimentView? found = null;
        await Wait.Until(() =>
            (found = Sandbox.Training(LongSweep.Name).Find(experiment => experiment.Record!.Silo == silo.Name)) is not null
        );
        return found!;
    }

    /// <summary>Two silos, each with one experiment of the long sweep to train, and no client.</summary>
    private protected async Task<TestSilo[]> TwoBusySilos()
    {
        await Cluster.StartRedis();
        TestSilo[] silos = [await Cluster.StartSilo(), await Cluster.StartSilo()];
        var scheduler = await Cluster.SchedulerSilo();
        await Cluster.Detach(LongSweep.Yaml);
        return [.. silos.OrderBy(silo => silo.Name != scheduler)];
    }

    private protected async Task EndsUndisturbed()
    {
        await Cluster.Reported(LongSweep.Name);
        await LongSweep.AssertUndisturbed(Sandbox);
    }
}
