namespace GenoPheno.Tests.Cluster;

public sealed class LostMountTests : ClusterTest
{
    [Fact]
    public async Task A_scheduler_that_cannot_see_the_workspace_drops_no_sweep_and_nothing_is_written_to_the_bare_mount_point()
    {
        await Cluster.StartRedis();
        var (first, view) = (await Cluster.StartSilo(), await new MountedView(Sandbox, "view").Mount());
        var second = await Cluster.StartSiloWith(["GENOPHENO_LOG=information"], 1, "--workspace", view.Path);
        await Cluster.Detach(LongSweep.Yaml);
        await TrainingOn(second);

        // The scheduler moves to the silo that is blind, and has to read every open sweep again.
        await view.Unmount();
        Child.Send(first.Process.Id, Signal.Terminate);
        await first.Process.Exit();
        var seen = second.Process.Errors.Length;
        await Wait.Until(() => second.Process.Errors[seen..].Contains("cannot be", StringComparison.Ordinal));
        var strays = Directory.GetFileSystemEntries(view.Path);
        await view.Mount();

        await EndsUndisturbed();
        Assert.Empty(strays);
    }
}
