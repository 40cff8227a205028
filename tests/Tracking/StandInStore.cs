using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace GenoPheno.Tests.Tracking;

internal sealed class MlflowError(int status, string code, string message) : Exception(message)
{
    public int Status => status;

    public string Code => code;
}

/// <summary>MLflow 3's tracking API in memory, with the refusals of the real server. What the real one silently loses, this refuses too.</summary>
internal sealed partial class StandInStore
{
    private readonly Dictionary<string, JsonObject> _experiments = [];
    private readonly List<Run> _runs = [];

    public string ArtifactRoot { get; set; } = "mlflow-artifacts:";

    public JsonNode Handle(string endpoint, JsonObject request) =>
        endpoint switch
        {
            "experiments/create" => CreateExperiment(Text(request["name"], 500)),
            "experiments/get-by-name" => new JsonObject
            {
                ["experiment"] = (_experiments.GetValueOrDefault(Text(request["experiment_name"])) ?? throw Missing()).DeepClone(),
            },
            "experiments/delete" or "experiments/restore" => Set(
                Experiment(request["experiment_id"]),
                "lifecycle_stage",
                endpoint.EndsWith("delete", StringComparison.Ordinal) ? "deleted" : "active"
            ),
            "runs/create" => CreateRun(request),
            "runs/get" => new JsonObject { ["run"] = Find(request).ToJson() },
            "runs/delete" => Set(Find(request).Info, "lifecycle_stage", "deleted"),
            "runs/search" => Search(request),
            "runs/update" => Update(Writable(request), request),
            "runs/log-batch" => LogBatch(Writable(request), request),
            "runs/log-inputs" => LogInputs(Writable(request), request),
            "metrics/get-history" => History(request),
            _ => throw new MlflowError(404, "ENDPOINT_NOT_FOUND", endpoint),
        };

    private static MlflowError Missing() => new(404, "RESOURCE_DOES_NOT_EXIST", "It does not exist.");

    private static void Require(bool holds, string rule) => _ = holds ? 0 : throw new MlflowError(400, "INVALID_PARAMETER_VALUE", rule);

    private static string Text(JsonNode? node, int longest = 6000)
    {
        var text = node is JsonValue value && value.TryGetValue<string>(out var found) ? found : null;
        Require(text?.Length <= longest, $"{node?.GetPath()} must be a string of at most {longest} characters");
        return text!;
    }

    private static string Key(JsonNode? item)
    {
        var key = Text(item?["key"], 250);
        Require(
            ValidKey().IsMatch(key)
                && !key.Split('/').Any(part => part is "" or "." or "..")
                && !key.StartsWith("..", StringComparison.Ordinal),
            $"bad key {key}"
        );
        return key;
    }

    private static JsonArray Items(JsonNode? node) => node as JsonArray ?? [];

    private static JsonObject Set(JsonObject target, string name, JsonNode? value)
    {
        target[name] = value?.DeepClone() ?? target[name]?.DeepClone();
        return [];
    }

    private static JsonObject Listing(string name, IEnumerable<JsonNode> items) =>
        items.ToArray() is { Length: > 0 } all ? new JsonObject { [name] = new JsonArray([.. all.Select(item => item.DeepClone())]) } : [];

    private static JsonObject Update(Run run, JsonObject request)
    {
        Require(Text(request["status"]) is "RUNNING" or "SCHEDULED" or "FINISHED" or "FAILED" or "KILLED", "unknown status");
        Array.ForEach(["status", "end_time", "run_name"], name => Set(run.Info, name, request[name]));
        return [];
    }

    private static JsonObject LogBatch(Run run, JsonObject request)
    {
        var (metrics, parameters, tags) = (Items(request["metrics"]), Items(request["params"]), Items(request["tags"]));
        Require(
            parameters.Count <= 100 && tags.Count <= 100 && metrics.Count + parameters.Count + tags.Count <= 1000,
            "the batch is too large"
        );
        Require(parameters.DistinctBy(Key).Count() == parameters.Count, "a parameter is repeated");
        foreach (var parameter in parameters)
        {
            Require(
                run.Parameters.TryAdd(Key(parameter), Text(parameter!["value"]))
                    || run.Parameters[Key(parameter)] == Text(parameter["value"]),
                "parameters are write-once"
            );
        }

        foreach (var metric in metrics)
        {
            Require(Key(metric).Length > 0 && (long?)metric!["timestamp"] >= 0, "a metric needs a timestamp");
            Require(
                metric!["value"]?.GetValueKind() == System.Text.Json.JsonValueKind.Number
                    || Text(metric["value"]) is "NaN" or "Infinity" or "-Infinity",
                "bad value"
            );
            if (metric["value"]!.ToString() == "NaN" && run.Points.ContainsKey(metric.ToJsonString()))
            {
                throw new MlflowError(400, "BAD_REQUEST", "UNIQUE constraint failed");
            }
        }

        metrics.ToList().ForEach(metric => run.Points.TryAdd(metric!.ToJsonString(), metric));
        tags.ToList().ForEach(tag => run.Tags[Key(tag)] = Text(tag!["value"], 8000));
        return [];
    }

    private static JsonObject LogInputs(Run run, JsonObject request)
    {
        foreach (var input in Items(request["datasets"]))
        {
            var dataset = input!["dataset"]!;
            Require(Text(dataset["source_type"]).Length > 0 && JsonNode.Parse(Text(dataset["source"])) is JsonObject, "bad source");
            run.Inputs.TryAdd(Text(dataset["name"], 500) + Text(dataset["digest"], 36), input);
        }

        return [];
    }

    [GeneratedRegex(@"^[\p{L}\p{N}_\-./ ]+$")]
    private static partial Regex ValidKey();

    [GeneratedRegex("^tags\\.`([^`]+)` = '([^']*)'$")]
    private static partial Regex TagFilter();

    private JsonObject Experiment(JsonNode? id) =>
        _experiments.Values.FirstOrDefault(experiment => Text(experiment["experiment_id"]) == Text(id)) ?? throw Missing();

    private Run Find(JsonObject request) => _runs.Find(run => Text(run.Info["run_id"]) == Text(request["run_id"])) ?? throw Missing();

    private Run Writable(JsonObject request)
    {
        var run = Find(request);
        Require(
            run.IsActive && Text(Experiment(run.Info["experiment_id"])["lifecycle_stage"]) == "active",
            "The run must be in the 'active' state."
        );
        return run;
    }

    private JsonObject CreateExperiment(string name) =>
        _experiments.TryAdd(
            name,
            new JsonObject
            {
                ["experiment_id"] = $"{_experiments.Count + 1}",
                ["name"] = name,
                ["lifecycle_stage"] = "active",
            }
        )
            ? new JsonObject { ["experiment_id"] = $"{_experiments.Count}" }
            : throw new MlflowError(400, "RESOURCE_ALREADY_EXISTS", "The name is taken.");

    private JsonObject CreateRun(JsonObject request)
    {
        Require(Text(Experiment(request["experiment_id"])["lifecycle_stage"]) == "active", "The experiment must be in the 'active' state.");
        var (id, experiment) = ($"{Guid.NewGuid():N}", Text(request["experiment_id"]));
        var run = new Run(
            new JsonObject
            {
                ["run_id"] = id,
                ["experiment_id"] = experiment,
                ["run_name"] = Text(request["run_name"], 250),
                ["status"] = "RUNNING",
                ["start_time"] = (long?)request["start_time"] ?? 0,
                ["artifact_uri"] = $"{ArtifactRoot}/{experiment}/{id}/artifacts",
                ["lifecycle_stage"] = "active",
            }
        );
        Require(Items(request["tags"]).All(tag => run.Tags.TryAdd(Key(tag), Text(tag!["value"], 8000))), "a tag is repeated");
        _runs.Add(run);
        return new JsonObject { ["run"] = run.ToJson() };
    }

    private JsonObject Search(JsonObject request)
    {
        var filter = request["filter"] is { } text ? TagFilter().Match(Text(text)) : null;
        Require(filter?.Success ?? true, "the filter cannot be parsed");
        return Listing(
            "runs",
            _runs
                .Where(run => run.IsActive && Items(request["experiment_ids"]).Any(id => Text(id) == Text(run.Info["experiment_id"])))
                .Where(run => filter is null || run.Tags.GetValueOrDefault(filter.Groups[1].Value) == filter.Groups[2].Value)
                .Select(run => run.ToJson())
        );
    }

    // Pages are short, so that a client that does not follow them is found out.
    private JsonObject History(JsonObject request)
    {
        const int Page = 100;
        Require(request["max_results"] is not null, "without max_results, the reply has no points");
        var start = int.Parse((string?)request["page_token"] ?? "0", null);
        var points = Find(request).Points.Values.Where(point => Text(point["key"]) == Text(request["metric_key"])).ToList();
        var reply = Listing("metrics", points.Skip(start).Take(Page));
        Set(reply, "next_page_token", start + Page < points.Count ? $"{start + Page}" : null);
        return reply;
    }

    private sealed record Run(JsonObject Info)
    {
        public Dictionary<string, string> Parameters { get; } = [];

        public Dictionary<string, string> Tags { get; } = [];

        public Dictionary<string, JsonNode> Points { get; } = [];

        public Dictionary<string, JsonNode> Inputs { get; } = [];

        public bool IsActive => Text(Info["lifecycle_stage"]) == "active";

        public JsonObject ToJson()
        {
            static JsonArray Pairs(Dictionary<string, string> pairs) =>
                [.. pairs.Select(pair => new JsonObject { ["key"] = pair.Key, ["value"] = pair.Value })];
            return new JsonObject
            {
                ["info"] = Info.DeepClone(),
                ["data"] = new JsonObject { ["params"] = Pairs(Parameters), ["tags"] = Pairs(Tags) },
                ["inputs"] = Listing("dataset_inputs", Inputs.Values),
            };
        }
    }
}
