using static GenoPheno.Tests.Support.LongSweep;

namespace GenoPheno.Tests.Cluster;

public sealed class WorkerFaultTests : ClusterTest
{
    [Fact]
    public async Task A_hung_worker_is_replaced_and_its_truncated_checkpoint_passed_over()
    {
        await Cluster.StartRedis();
        var silo = await Cluster.StartSilo(slots: 2, "--hang-timeout", "10");
        var run = Sandbox.Start("run", Sandbox.Write("sweep.yaml", Yaml));
        var experiment = await TrainingOn(silo);

        Child.Send(WorkerOf(experiment), Signal.Stop);
        File.WriteAllBytes(experiment.Folder.Checkpoint, File.ReadAllBytes(experiment.Folder.Checkpoint)[..^100]);

        (await run.Exit()).Expect(0);
        Assert.Contains("the worker hung", silo.Process.Errors);
        Assert.Contains("ignoring checkpoint: ", Log(experiment));
        await AssertUndisturbed(Sandbox);
    }

    [Fact]
    public async Task A_full_disk_is_named_and_retry_recovers()
    {
        await Cluster.StartRedis();
        var mount = await Sandbox
            .StartProgram(Requires.Program("mount"), ["-t", "tmpfs", "-o", "size=32m", "tmpfs", Sandbox.Workspace.Create().Root])
            .Exit();
        Assert.SkipUnless(mount.ExitCode == 0, "needs the right to mount a small file system");
        try
        {
            var silo = await Cluster.StartSilo(slots: 2);
            var run = Sandbox.Start("run", Sandbox.Write("sweep.yaml", Yaml));
            await TrainingOn(silo);

            // A checkpoint that is being replaced gives its space back, so once may not be enough.
            await using (
                var ballast = new FileStream(
                    Sandbox.PathOf("results/ballast"),
                    FileMode.Create,
                    FileAccess.Write,
                    FileShare.None,
                    0,
                    FileOptions.DeleteOnClose
                )
            )
            {
                await Wait.Until(() => Fill(ballast) && run.HasExited);
            }

            Assert.Contains("disk is full; free some space, then use `genopheno retry`", (await run.Exit()).Expect(1).Errors);
            (await Sandbox.Run("retry", Name)).Expect(0);
            await AssertUndisturbed(Sandbox);
        }
        finally
        {
            await Sandbox.StartProgram("umount", ["--lazy", Sandbox.PathOf("results")]).Exit();
        }
    }

    private static bool Fill(FileStream file)
    {
        try
        {
            while (true)
            {
                file.Write(new byte[4096]);
            }
        }
        catch (IOException)
        {
            return true;
        }
    }
}
