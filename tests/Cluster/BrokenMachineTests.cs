using System.Net;

namespace GenoPheno.Tests.Cluster;

public sealed class BrokenMachineTests : ClusterTest
{
    private const string Yaml =
        "name: many\ndata: {individuals: 300}\nparameters: {loci: 10, dim: 4, epochs: 3, seed: {from: 0, to: 11, step: 1}}";

    [Fact]
    public async Task A_silo_whose_libtorch_cannot_load_offers_no_slot()
    {
        Requires.Libtorch();
        await Cluster.StartRedis();
        await Cluster.StartSilo();
        var broken = Sandbox.StartProgram(await Libtorches.Without(Sandbox, Repository.Command), ["silo", "--engine", "torch"]);
        await Wait.Until(() => broken.HasExited || broken.Errors.Contains("has joined", StringComparison.Ordinal));

        await RunsUndisturbed();

        Assert.Contains("this machine cannot train: libtorch cannot be loaded", (await broken.Exit()).Expect(1).Errors);
    }

    [Fact]
    public async Task A_silo_whose_volume_is_read_only_is_not_ready_until_that_is_mended()
    {
        await Cluster.StartRedis();
        await Cluster.StartSilo();
        var (view, port) = (await new MountedView(Sandbox, "view").Mount("-r"), TestCluster.FreePort());
        var broken = Sandbox.Start("silo", "--workspace", view.Path, "--http-port", $"{port}");
        await Wait.Until(() =>
            broken.Errors.Contains("is not ready", StringComparison.Ordinal)
            || broken.Errors.Contains("has joined", StringComparison.Ordinal)
        );

        await RunsUndisturbed();

        var (status, reason) = await TestCluster.Get(port, "/readyz");
        Assert.Equal((HttpStatusCode.ServiceUnavailable, true), (status, reason.Contains("mounted read-only", StringComparison.Ordinal)));
        await view.Unmount();
        await view.Mount();
        await TestCluster.Joined(broken);
    }

    [Fact]
    public async Task A_silo_that_breaks_after_joining_steps_aside_and_costs_no_experiment_an_attempt()
    {
        await Cluster.StartRedis();
        var (command, port) = (await Libtorches.Without(Sandbox, Repository.Command), TestCluster.FreePort());
        var broken = await TestCluster.Joined(Sandbox.StartProgram(command, ["silo", "--slots", "2", "--http-port", $"{port}"]));

        // No worker can start without this, while the silo has it loaded already.
        File.Delete(Path.ChangeExtension(command, ".dll"));
        await Cluster.Detach(Yaml);
        await Wait.Until(() =>
            broken.Process.Errors.Contains("takes no work until", StringComparison.Ordinal)
            || File.Exists(Sandbox.Workspace.Sweep("many").Report)
        );
        await Cluster.StartSilo();

        await RunsUndisturbed();
        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await TestCluster.Get(port, "/readyz")).Status);
    }

    [Fact]
    public async Task What_fails_on_one_silo_that_passes_its_proofs_is_tried_on_another()
    {
        await Cluster.StartRedis();
        await Cluster.StartSilo();
        await Cluster.StartSiloWith([await Faults.Preload(Sandbox), $"OVER_QUOTA={Sandbox.Write("flag", "")}"], slots: 2);

        await RunsUndisturbed();

        Assert.Contains(Sandbox.View("many").Experiments, experiment => experiment.Record!.Attempt > 1);
        Assert.Contains("set aside: different experiments kept failing", (await Sandbox.Run("status")).Expect(0).Output);
    }

    private async Task RunsUndisturbed()
    {
        (await Sandbox.Run("run", Sandbox.Write("sweep.yaml", Yaml))).Expect(0);
        Undisturbed.AssertSame(Sandbox, "many");
    }
}
