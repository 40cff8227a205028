using System.Diagnostics;
using GenoPheno.Genetics.Storage;
using GenoPheno.Sweeps.Workspaces;
using GenoPheno.Tracking.Packaging;
using GenoPheno.Tracking.Shipping;

namespace GenoPheno.Benchmarks.Orchestration;

/// <summary>`sync` beside MLflow's Python client, which is handed the same runs with their files and models ready made.</summary>
internal static class SyncBenchmark
{
    private const int Experiments = 1000;

    public static async Task Run()
    {
        static string Need(string name) => Environment.GetEnvironmentVariable(name) ?? throw new InvalidOperationException($"Set {name}.");
        var (url, python, name) = (Need("GENOPHENO_TEST_MLFLOW"), Need("GENOPHENO_TEST_PYTHON"), $"sync {Guid.NewGuid():N}");
        using var bench = new Bench();
        await bench.Run("run", bench.Write("sweep.yaml", OverheadBenchmark.Grid(Experiments)), "--set", $"name={name}");
        var runs = Path.Combine(
            bench.Root,
            bench.Write("runs.json", StoredJson.ToLine(Prepare(bench, SweepView.Read(bench.Workspace, name))))
        );

        var ours = (await bench.Run("sync", name, "--mlflow", url)).Seconds;
        var script = Path.Combine(Bench.Repository, "benchmarks", "Orchestration", "log_runs.py");
        using var peer = Process.Start(new ProcessStartInfo(python, [script, url, runs]) { RedirectStandardOutput = true })!;
        var theirs = double.Parse((await peer.StandardOutput.ReadToEndAsync()).Trim().Split('\n')[^1], null);

        Markdown.Header("Client", "Seconds", "Ratio to the peer");
        Markdown.Row("genopheno sync", $"{ours:F0}", $"{ours / theirs:F2}");
        Markdown.Row("MlflowClient", $"{theirs:F0}", "1");
    }

    private static IEnumerable<object> Prepare(Bench bench, SweepView sweep)
    {
        foreach (var experiment in sweep.Experiments)
        {
            var run = ExperimentRun.Of(experiment, sweep.Plan, sweep.Folder, sweepIsRunning: false, parentRunId: "none", now: 0)!;
            var folder = Path.Combine(bench.Root, "peer", experiment.Config.Id);
            var model = Directory.CreateDirectory(Path.Combine(folder, ModelPackage.Folder)).FullName;
            run.Files.ToList().ForEach(file => File.Copy(file.Path, Path.Combine(folder, file.Name)));
            run.Model!.Value.Files()!.ToList().ForEach(file => File.WriteAllBytes(Path.Combine(model, file.Key), file.Value));
            yield return new { run.Name, run.Tags, run.Parameters, run.Dataset, Metrics = run.Metrics(), folder };
        }
    }
}
