using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Tests.Support;

/// <summary>Holds a small sweep against its experiments as they train with nothing in their way.</summary>
internal static class Undisturbed
{
    /// <returns>Each experiment's validation R² by epoch, had it not been stopped.</returns>
    public static Dictionary<string, List<double>> AssertSame(Sandbox sandbox, string sweep, double tolerance = 0)
    {
        using var calm = new Sandbox();
        var (view, rows) = (sandbox.View(sweep), sandbox.Results(sweep).ToDictionary(row => row["experiment"]));
        var curves = new Dictionary<string, List<double>>();
        foreach (var experiment in view.Experiments)
        {
            var (id, expected) = (experiment.Config.Id, calm.Train(experiment.Config));
            var curve = curves[id] = [.. calm.Workspace.Experiment(id).ReadMetrics().Select(epoch => epoch.ValR2)];
            var actual = experiment.Folder.ReadMetrics();
            var isStopped = view.Plan.Halving is not null && experiment.Status == ExperimentStatus.Stopped;
            Assert.Equal(isStopped ? "stopped" : "finished", rows[id]["status"]);
            Assert.NotEmpty(actual);
            Assert.Equal(Enumerable.Range(1, isStopped ? actual.Count : curve.Count), actual.Select(epoch => epoch.Epoch));
            Assert.All(actual.Zip(curve), pair => Assert.Equal(pair.Second, pair.First.ValR2, tolerance));
            Assert.Equal(experiment.ValR2!.Value, double.Parse(rows[id]["val_r2"], null), 1e-5);
            if (!isStopped)
            {
                Assert.Equal(expected.Environments[0].TestR2, experiment.Result!.Environments[0].TestR2, tolerance);
                Assert.Equal(new FileInfo(calm.Workspace.Experiment(id).Model).Length, new FileInfo(experiment.Folder.Model).Length);
            }
        }

        Assert.Empty(view.MissingAnalyses());
        return curves;
    }
}
