using System.Collections.Concurrent;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Benchmarks.Soak;

/// <summary>Holds what the cluster made against the same experiments trained in peace, and MLflow against the workspace.</summary>
internal sealed class Audit(SoakCluster cluster) : IDisposable
{
    private readonly HttpClient _mlflow = new(new HttpClientHandler { UseProxy = false })
    {
        BaseAddress = new Uri(cluster.MlflowDirect, "api/2.0/mlflow/"),
    };
    private readonly Dictionary<string, string> _firstResults = [];

    /// <summary>Of each experiment that has passed.</summary>
    public ConcurrentBag<int> Epochs { get; } = [];

    public static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InvalidOperationException(otherwise);
        }
    }

    /// <summary>A result holds its training time, so one that was made twice is not the same text.</summary>
    public void WatchResults()
    {
        var folder = new Workspace(cluster.Disk).Store.ExperimentsFolder;
        foreach (
            var result in (Directory.Exists(folder) ? Directory.GetDirectories(folder) : []).Select(path =>
                new ExperimentFolder(path).Result
            )
        )
        {
            var text = File.Exists(result) ? File.ReadAllText(result) : null;
            _ = text is not null && _firstResults.TryAdd(result, text);
            Require(text == _firstResults.GetValueOrDefault(result), $"{result} was lost or written twice");
        }
    }

    public async Task Check(string name)
    {
        var (sweep, calm) = (SweepView.Read(new Workspace(cluster.Disk), name), new Workspace(Path.Combine(cluster.Root, "calm")).Create());
        var (runs, table) = (await RunsOf(name), File.ReadAllLines(sweep.Folder.Results));
        var budget = sweep.Plan.Studies.Sum(study => study.Budget);
        Require(budget == 0 || sweep.Experiments.Count == budget, $"{name} has {sweep.Experiments.Count} trials of {budget}");
        Require(runs.Count == sweep.Experiments.Count + 1 && runs[""].Count() == 1, $"{name} has stray runs in MLflow");
        Require(sweep.Count(ExperimentStatus.Finished) > 0 && !sweep.MissingAnalyses().Any(), $"{name} lacks a model or an analysis");
        foreach (var experiment in sweep.Experiments)
        {
            var (id, epochs, isStopped) = (
                experiment.Config.Id,
                experiment.Folder.ReadMetrics(),
                experiment.Status == ExperimentStatus.Stopped
            );
            var reference = Train(calm, experiment.Config, isStopped ? epochs.Count : null);
            bool IsSame(Func<ExperimentFolder, string> file) =>
                File.ReadAllBytes(file(reference)).SequenceEqual(File.ReadAllBytes(file(experiment.Folder)));
            var curve = epochs.Select(epoch => ((long)epoch.Epoch, epoch.ValR2)).ToList();
            Require(
                isStopped ? curve.Count >= sweep.Plan.Halving!.FirstRung : experiment.Result is not null,
                $"{id} is {experiment.Status}"
            );
            Require(
                curve.SequenceEqual(reference.ReadMetrics().Select(epoch => ((long)epoch.Epoch, epoch.ValR2))),
                $"{id} has another curve"
            );
            Require(isStopped || (IsSame(folder => folder.Model) && IsSame(folder => folder.Predictions)), $"{id} has another model");
            Require(
                table.Count(row =>
                    row.Contains(id, StringComparison.Ordinal) && row.Contains(experiment.Status.Word(), StringComparison.Ordinal)
                ) == 1,
                $"results.csv is wrong about {id}"
            );
            Require(runs[id].Count() == 1, $"{id} has {runs[id].Count()} runs in MLflow");
            Require(curve.SequenceEqual(await History(runs[id].Single())), $"MLflow does not have each epoch of {id} once");
            Epochs.Add(curve.Count);
        }
    }

    public void Dispose() => _mlflow.Dispose();

    private static ExperimentFolder Train(Workspace calm, ExperimentConfig config, int? epochs)
    {
        try
        {
            new ExperimentRunner(calm, TimeProvider.System, _ => { }).Run(
                new ExperimentJob(config, 1) { PauseAt = epochs },
                CancellationToken.None
            );
        }
        catch (PausedException)
        {
            // As far as the sweep took it.
        }

        return calm.Experiment(config.Id);
    }

    /// <summary>By experiment; the parent's is empty.</summary>
    private async Task<ILookup<string, string>> RunsOf(string name)
    {
        var experiment = (await _mlflow.GetFromJsonAsync<JsonNode>($"experiments/get-by-name?experiment_name={name}"))!["experiment"]![
            "experiment_id"
        ];
        using var query = new StringContent($$"""{"experiment_ids": ["{{experiment}}"]}""", null, "application/json");
        using var reply = await _mlflow.PostAsync(new Uri("runs/search", UriKind.Relative), query);
        return (await reply.Content.ReadFromJsonAsync<JsonNode>())!["runs"]!
            .AsArray()
            .ToLookup(
                run => $"{run!["data"]!["tags"]!.AsArray().FirstOrDefault(tag => $"{tag!["key"]}" == "genopheno.experiment")?["value"]}",
                run => $"{run!["info"]!["run_id"]}"
            );
    }

    private async Task<IEnumerable<(long, double)>> History(string run) =>
        (
            (await _mlflow.GetFromJsonAsync<JsonNode>($"metrics/get-history?run_id={run}&metric_key=val_r2&max_results=25000"))!
                ["metrics"]
                ?.AsArray()
            ?? []
        )
            .Select(point => ((long)point!["step"]!, (double)point["value"]!))
            .Order();
}
