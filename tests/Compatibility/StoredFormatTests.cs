using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Tests.Compatibility;

/// <summary>Each folder here is a workspace as a release left it. They are never rewritten; a new format gets a new one.</summary>
public sealed class StoredFormatTests : IDisposable
{
    private readonly Sandbox _sandbox = new();

    public void Dispose() => _sandbox.Dispose();

    [Theory]
    [InlineData("format-1")]
    public async Task An_old_workspace_opens_whole(string format)
    {
        var stored = Repository.PathOf($"tests/Compatibility/{format}");
        foreach (var file in Directory.GetFiles(stored, "*", SearchOption.AllDirectories))
        {
            _sandbox.Write(Path.Combine("results", Path.GetRelativePath(stored, file)), File.ReadAllBytes(file));
        }

        var (before, sweep) = (_sandbox.Results("stored"), _sandbox.Workspace.Sweep("stored").Yaml);
        Assert.Equal(["failed", "finished", "stopped"], before.Select(row => row["status"]).Distinct().Order());

        // Only grain state keeps the failed experiment from being tried again.
        (await _sandbox.Run("run", sweep)).Expect(1);
        Assert.All(before.Zip(_sandbox.Results("stored")), rows => Assert.Empty(rows.First.Except(rows.Second)));
        Assert.Equal(
            1,
            _sandbox.View("stored").Experiments.Single(experiment => experiment.Status == ExperimentStatus.Failed).Record!.Attempt
        );
        Assert.All(_sandbox.View("stored").Experiments.Where(experiment => experiment.Result is not null), experiment =>
            Assert.Equal(8, StoredModel.Read(experiment.Folder.Model).Card.Loci.Count)
        );

        (await _sandbox.Run("run", sweep, "--set", "stop_early=none")).Expect(1);
        var stopped = _sandbox.Workspace.Experiment(before.Single(row => row["status"] == "stopped")["experiment"]);
        Assert.Contains("resuming from checkpoint", File.ReadAllText(stopped.Log));
        Assert.True(stopped.IsFinished);
    }
}
