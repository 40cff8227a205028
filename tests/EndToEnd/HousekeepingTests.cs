using GenoPheno.Sweeps.Housekeeping;
using GenoPheno.Sweeps.Workspaces;
using GenoPheno.Tests.Cluster;

namespace GenoPheno.Tests.EndToEnd;

public sealed class HousekeepingTests : ClusterTest
{
    private const string Yaml = "name: kept\ndata: {individuals: 200}\nparameters: {loci: 8, dim: 4, epochs: 2, seed: [0, 1]}";

    [Fact]
    public async Task Gc_lists_and_then_frees_only_what_a_deleted_sweep_alone_needed()
    {
        var sweep = Sandbox.Write("sweep.yaml", Yaml);
        (await Sandbox.Run("run", sweep)).Expect(0);
        var needed = Contents();
        (await Sandbox.Run("run", sweep, "--set", "name=old", "--set", "seed=[1, 2]")).Expect(0);
        var (notes, own) = (Sandbox.Write("results/experiments/notes.txt", "mine"), Sandbox.View("old").Experiments[1].Config.Id);
        Assert.Contains("Nothing to remove", (await Sandbox.Run("gc", "--yes")).Expect(0).Output);

        (await Sandbox.Run("delete", "old")).Expect(0);
        var (before, listed) = (Contents(), (await Sandbox.Run("gc")).Expect(0).Output);

        Assert.Contains($"experiments/{own}", listed);
        Assert.Equal(before, Contents());
        Assert.Contains("in 3 items", (await Sandbox.Run("gc", "--yes")).Expect(0).Output);
        Assert.Equal(needed.Append(notes).Order(), Contents());
        Assert.Contains("no sweep 'old'", (await Sandbox.Run("delete", "old")).Expect(2).Errors);
    }

    [Fact]
    public async Task Gc_keeps_a_checkpoint_that_will_be_trained_on_and_does_nothing_on_doubt()
    {
        var shorter = Sandbox.Plan(Yaml).Experiments;
        shorter.ToList().ForEach(config => Sandbox.Train(config));
        Sandbox.Workspace.Sweep("kept").Write(Sandbox.Plan(Yaml, "epochs=4", "seed=0"), Yaml);

        var garbage = Garbage.Find(Sandbox.Workspace, mayBeRunning: false).Where(each => each.Kind == GarbageKind.Experiment);

        Assert.Equal([shorter[1].Id], garbage.Select(each => Path.GetFileName(each.Path)));
        using (await CollectionLock.ForPlanning(Sandbox.Workspace, Wait.Token))
        {
            Assert.Contains("a sweep is being planned", (await Sandbox.Run("gc", "--yes")).Expect(2).Errors);
        }

        Sandbox.Write("results/sweeps/kept/plan.json", "{");
        Assert.Contains("plan.json is damaged", (await Sandbox.Run("gc", "--yes")).Expect(1).Errors);
        Assert.All(shorter, config => Assert.True(Sandbox.Workspace.Experiment(config.Id).IsFinished));
    }

    [Fact]
    public void A_gc_that_is_killed_leaves_no_half_experiment_and_the_next_finishes_the_job()
    {
        var config = Sandbox.Plan(Yaml).Experiments[0];
        Sandbox.Train(config);
        var folder = Sandbox.Workspace.Experiment(config.Id);
        folder.Write(new ExperimentRecord(ExperimentStatus.Running, 1));
        Assert.Empty(Garbage.Find(Sandbox.Workspace, mayBeRunning: true));

        new Trash(Sandbox.Workspace).Discard(folder.Root);

        Assert.False(folder.Exists);
        Assert.Contains(Garbage.Find(Sandbox.Workspace, mayBeRunning: true), each => each is { Kind: GarbageKind.Leftover, Bytes: > 0 });
    }

    [Fact]
    public async Task On_a_cluster_a_log_is_followed_and_a_sweep_is_deleted_once_it_is_stopped()
    {
        await Cluster.StartRedis();
        var silo = await Cluster.StartSilo();
        await Cluster.Detach(LongSweep.Endless);
        var id = (await TrainingOn(silo)).Config.Id;
        var following = Sandbox.Start("logs", id[..6], "--follow");

        Assert.Contains("is still running; stop it first", (await Sandbox.Run("delete", LongSweep.Name)).Expect(2).Errors);
        Assert.Contains("Nothing to remove", (await Sandbox.Run("gc", "--yes")).Expect(0).Output);
        Assert.False(following.HasExited, following.Errors);
        (await Sandbox.Run("cancel", LongSweep.Name)).Expect(0);

        Assert.Matches("^[^\n]* attempt 1 on cpu(.*\n)+.* stopped on request\n$", (await following.Exit()).Expect(0).Output);
        (await Sandbox.Run("delete", LongSweep.Name)).Expect(0);
        (await Sandbox.Run("gc", "--yes")).Expect(0);
        Assert.Contains("no experiment's id", (await Sandbox.Run("logs", id)).Expect(2).Errors);
        (await Sandbox.Run("run", Sandbox.Write("sweep.yaml", Yaml), "--set", $"name={LongSweep.Name}")).Expect(0);
    }

    private List<string> Contents() =>
        [
            .. ((string[])["experiments", "datasets", "lineages", "sweeps"])
                .SelectMany(folder => Directory.GetFileSystemEntries(Sandbox.PathOf($"results/{folder}"), "*", SearchOption.AllDirectories))
                .Order(),
        ];
}
