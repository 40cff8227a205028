using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Tests.Tracking;

internal sealed record ServerRun(JsonNode Json)
{
    public string Id => Info("run_id");

    public string Status => Info("status");

    public Dictionary<string, string> Tags => Pairs("tags");

    public string Info(string name) => Json["info"]![name]!.ToString();

    public Dictionary<string, string> Pairs(string kind) =>
        (Json["data"]![kind]?.AsArray() ?? []).ToDictionary(pair => (string)pair!["key"]!, pair => (string?)pair!["value"] ?? "");
}

/// <summary>Reads a server back with none of the product's client, and compares it with a workspace.</summary>
internal sealed class MlflowReader(string url)
{
    private static readonly HttpClient Http = new();

    public async Task<JsonNode> Call(string endpoint, object? body = null)
    {
        var uri = new Uri($"{url}/api/2.0/mlflow/{endpoint}");
        using var content = new StringContent(JsonSerializer.Serialize(body), Encoding.UTF8, "application/json");
        using var reply = await (body is null ? Http.GetAsync(uri, Wait.Token) : Http.PostAsync(uri, content, Wait.Token));
        return JsonNode.Parse(await reply.Content.ReadAsStringAsync(Wait.Token))!;
    }

    public async Task<string?> ExperimentId(string sweep) =>
        (string?)(await Call($"experiments/get-by-name?experiment_name={Uri.EscapeDataString(sweep)}"))["experiment"]?["experiment_id"];

    public async Task<List<ServerRun>> Runs(string sweep) =>
        await ExperimentId(sweep) is not { } id
            ? []
            :
            [
                .. ((await Call("runs/search", new { experiment_ids = new[] { id }, max_results = 1000 }))["runs"]?.AsArray() ?? []).Select(
                    run => new ServerRun(run!)
                ),
            ];

    public async Task<List<(long Step, double Value)>> History(ServerRun run, string key)
    {
        var points = new List<(long, double)>();
        for (var page = ""; page is not null;)
        {
            var reply = await Call($"metrics/get-history?run_id={run.Id}&metric_key={Uri.EscapeDataString(key)}&max_results=25000{page}");
            points.AddRange(
                (reply["metrics"]?.AsArray() ?? []).Select(point => ((long?)point!["step"] ?? 0, double.Parse($"{point["value"]}", null)))
            );
            page = (string?)reply["next_page_token"] is { Length: > 0 } token ? $"&page_token={Uri.EscapeDataString(token)}" : null;
        }

        return [.. points.Order()];
    }

    public async Task<bool> HasEpochs(string sweep)
    {
        var histories = await Task.WhenAll((await Runs(sweep)).Where(run => run.Status == "RUNNING").Select(run => History(run, "val_r2")));
        return histories.Any(history => history.Count > 1);
    }

    /// <summary>
    /// Exactly one closed run for each experiment, with every parameter, every epoch once, and every artifact to the byte.
    /// </summary>
    /// <returns>The child runs, by experiment.</returns>
    public async Task<Dictionary<string, ServerRun>> AssertMirrors(SweepView sweep, string parentStatus)
    {
        var runs = await Runs(sweep.Plan.Name);
        var parent = Assert.Single(runs, run => !run.Tags.ContainsKey("mlflow.parentRunId"));
        var children = runs.Where(run => run != parent).ToDictionary(run => run.Tags["genopheno.experiment"]);
        var expected = sweep
            .Experiments.Where(experiment => experiment.Status != ExperimentStatus.Queued || experiment.Record is not null)
            .ToList();
        Assert.Equal(parentStatus, parent.Status);
        Assert.Equal(expected.Select(experiment => experiment.Config.Id).Order(), children.Keys.Order());
        await AssertArtifacts(
            parent,
            sweep.Folder.Root,
            [sweep.Folder.Yaml, sweep.Folder.Results, sweep.Folder.Report, .. Directory.GetFiles(sweep.Folder.Figures)]
        );
        foreach (var experiment in expected)
        {
            var run = children[experiment.Config.Id];
            Assert.Equal((parent.Id, sweep.Plan.Describe(experiment.Config)), (run.Tags["mlflow.parentRunId"], run.Info("run_name")));
            await AssertMirrors(experiment, run);
        }

        return children;
    }

    private async Task AssertMirrors(ExperimentView experiment, ServerRun run)
    {
        Assert.Equal(
            experiment.Status is ExperimentStatus.Finished or ExperimentStatus.Failed
                ? experiment.Status.ToString().ToUpperInvariant()
                : "KILLED",
            run.Status
        );
        Assert.Equal(
            experiment.Config.Parameters.ToDictionary(parameter => parameter.Key, parameter => parameter.Value.Text),
            run.Pairs("params")
        );
        Assert.Single(run.Json["inputs"]!["dataset_inputs"]!.AsArray());
        var epochs = experiment.Folder.ReadMetrics();
        var losses = epochs.Where(epoch => experiment.Config.Program is null || !double.IsNaN(epoch.TrainLoss));
        Assert.Equal(losses.Select(epoch => ((long)epoch.Epoch, epoch.TrainLoss)), await History(run, "train_loss"));
        Assert.Equal(epochs.Select(epoch => ((long)epoch.Epoch, epoch.ValR2)), await History(run, "val_r2"));
        Assert.Equal(epochs.Select(epoch => ((long)epoch.Epoch, epoch.SamplesPerSecond)), await History(run, "samples_per_second"));
        if (experiment is { Result: { } result, Record: { } record })
        {
            Assert.Equal([(0, result.Environments.Average(environment => environment.TestR2))], await History(run, "test_r2"));
            Assert.Equal(
                [record.Silo!, "cpu", $"{record.Attempt}", result.Version],
                ((string[])["silo", "device", "attempt", "version"]).Select(tag => run.Tags[$"genopheno.{tag}"])
            );
            Assert.Equal(
                experiment.Config.ModelName is "linear" or "pairwise" ? "ridge" : experiment.Config.Definition.EngineName ?? "fused",
                run.Tags["genopheno.engine"]
            );
            var models = await Call(
                "logged-models/search",
                new { experiment_ids = new[] { run.Info("experiment_id") }, filter = $"source_run_id = '{run.Id}'" }
            );
            string[] expected = experiment.Config.Definition.Has(GenoPheno.Models.Abilities.Export) ? ["LOGGED_MODEL_READY"] : [];
            Assert.Equal(expected, models["models"]?.AsArray().Select(model => $"{model!["info"]!["status"]}") ?? []);
            await AssertArtifacts(
                run,
                experiment.Folder.Root,
                [experiment.Folder.Model, experiment.Folder.Predictions, experiment.Folder.Log]
            );
        }
    }

    private async Task AssertArtifacts(ServerRun run, string folder, string[] files)
    {
        foreach (var file in files)
        {
            var location = new Uri($"{run.Info("artifact_uri")}/{Path.GetRelativePath(folder, file).Replace('\\', '/')}");
            var stored = location.IsFile
                ? File.ReadAllBytes(location.LocalPath)
                : await Http.GetByteArrayAsync(new Uri($"{url}/api/2.0/mlflow-artifacts/artifacts{location.AbsolutePath}"), Wait.Token);
            Assert.True(File.ReadAllBytes(file).AsSpan().SequenceEqual(stored), $"{file} differs on the server");
        }
    }
}
