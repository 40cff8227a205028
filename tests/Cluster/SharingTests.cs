using GenoPheno.Sweeps.Workspaces;
using static GenoPheno.Tests.Support.LongSweep;

namespace GenoPheno.Tests.Cluster;

public sealed class SharingTests : ClusterTest
{
    [Fact]
    public async Task Overlapping_sweeps_share_their_experiments_and_cancelling_one_leaves_the_other_whole()
    {
        await Cluster.StartRedis();
        var silo = await Cluster.StartSilo(slots: 3);
        var wider = Yaml + "\n  - {model: attention, seed: 0, epochs: 1000000}";

        var kept = Sandbox.Start("run", Sandbox.Write("kept.yaml", Yaml));
        var cancelled = Sandbox.Start("run", Sandbox.Write("cancelled.yaml", wider), "--set", "name=wider");
        await TrainingOn(silo);
        await Wait.Until(() => Sandbox.Training("wider").Exists(experiment => experiment.Config.Parameters["epochs"] == 1_000_000));
        (await Sandbox.Run("cancel", "wider")).Expect(0);

        (await cancelled.Exit()).Expect(1);
        (await kept.Exit()).Expect(0);
        await AssertUndisturbed(Sandbox);
        Assert.All(Sandbox.View(Name).Experiments, experiment => Assert.Equal(1, experiment.Record!.Attempt));
        Assert.Equal(ExperimentStatus.Cancelled, Sandbox.View("wider").Experiments[^1].Status);
        Assert.Contains("is finished", (await Sandbox.Run("cancel", Name)).Expect(0).Output);
        (await Sandbox.Run("report", Name)).Expect(0);
    }

    [Fact]
    public async Task Status_says_why_an_experiment_waits_and_a_late_silo_takes_it()
    {
        await Cluster.StartRedis();
        await Cluster.StartSilo(slots: 0);
        await Cluster.Detach("name: waiting\ndata: {individuals: 100}\nparameters: {loci: 8, epochs: 1, dim: [4, 500000]}");
        async Task<string?[]> Reasons() =>
            [
                .. (await Cluster.Experiments("waiting")).Select(experiment =>
                    experiment.TryGetProperty("waiting", out var reason) ? reason.GetString() : null
                ),
            ];
        Assert.All(await Reasons(), reason => Assert.Equal("no silo offers a slot", reason));

        await Cluster.StartSilo();

        await Wait.Until(() => Sandbox.View("waiting").Count(ExperimentStatus.Finished) == 1);
        Assert.Matches("it needs about .* of memory, and the largest device has", (await Reasons())[1]);
    }
}
