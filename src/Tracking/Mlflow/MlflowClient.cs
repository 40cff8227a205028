using System.Net;
using GenoPheno.Genetics;

namespace GenoPheno.Tracking.Mlflow;

/// <summary>The part of MLflow's REST API that tracking needs. Every method is safe to repeat, though not every endpoint is.</summary>
internal sealed class MlflowClient(MlflowHttp http)
{
    private const int ItemsPerBatch = 1000;
    private const int PairsPerBatch = 100;
    private const int LongestValue = 5000;
    private const int LongestRunName = 250;
    private const string Deleted = "deleted";

    /// <summary>
    /// A call that changes nothing, but needs the address, the certificate, the host name and the credentials to be right.
    /// </summary>
    public Task Greet(CancellationToken cancellation) =>
        Unless(
            "RESOURCE_DOES_NOT_EXIST",
            http.Persist(attempt => http.Call<Wire.Empty>("experiments/get-by-name?experiment_name=Default", null, attempt), cancellation)
        );

    public Task<string> FindOrCreateExperiment(string name, CancellationToken cancellation) =>
        http.Persist(
            async attempt =>
            {
                Task<Wire.ExperimentReply> Find() =>
                    http.Call<Wire.ExperimentReply>($"experiments/get-by-name?experiment_name={Uri.EscapeDataString(name)}", null, attempt);
                var found = await Unless("RESOURCE_DOES_NOT_EXIST", Find());
                if (found is null)
                {
                    await Unless("RESOURCE_ALREADY_EXISTS", http.Call<Wire.Empty>("experiments/create", new { name }, attempt));
                }

                var experiment = (found ?? await Find()).Experiment
                    ?? throw new TrackingException("the server's reply names no experiment; check that the URL is MLflow's");
                return experiment.LifecycleStage != Deleted
                    ? experiment.ExperimentId
                    : throw new TrackingException(
                        $"the MLflow experiment {Wording.Quote(name)} is deleted, and keeps its name; restore it with `mlflow experiments restore -x {experiment.ExperimentId}`, or rename the sweep"
                    );
            },
            cancellation
        );

    /// <summary>
    /// The run that carries a tag. The server picks a new run's id, so after a lost reply only a search can tell whether the run
    /// was made; hence search and creation are retried together.
    /// </summary>
    /// <param name="identity">Never a user's text, since filters have no escapes.</param>
    /// <param name="mayExist">False spares the first try its search.</param>
    public Task<(RunInfo Run, bool IsNew)> FindOrCreateRun(
        string experimentId,
        Pair identity,
        string name,
        long startTime,
        IReadOnlyList<Pair> tags,
        bool mayExist,
        CancellationToken cancellation
    ) =>
        http.Persist(
            async attempt =>
            {
                var creation = new
                {
                    experimentId,
                    RunName = Cut(name, LongestRunName),
                    startTime,
                    UserId = tags.FirstOrDefault(tag => tag.Key == "mlflow.user")?.Value,
                    Tags = tags.Prepend(identity).Select(Fitted),
                };
                return Interlocked.Exchange(ref mayExist, true) && await Search(experimentId, identity, attempt) is [var found, ..]
                    ? (found, false)
                    : ((await http.Call<Wire.RunReply>("runs/create", creation, attempt)).Run.Info, true);
            },
            cancellation
        );

    /// <summary>All that are not deleted.</summary>
    public async Task<List<Wire.Run>> Runs(string experimentId, CancellationToken cancellation)
    {
        var (runs, page) = (new List<Wire.Run>(), default(string));
        do
        {
            var query = new { ExperimentIds = new[] { experimentId }, MaxResults = 500, PageToken = page };
            var reply = await http.Persist(attempt => http.Call<Wire.SearchReply>("runs/search", query, attempt), cancellation);
            runs.AddRange(reply.Runs ?? []);
            page = reply.NextPageToken;
        } while (!string.IsNullOrEmpty(page));

        return runs;
    }

    public Task Delete(string runId, CancellationToken cancellation) => Post("runs/delete", new { runId }, cancellation);

    public async Task<bool> IsActive(string runId, CancellationToken cancellation) =>
        await Unless(
            "RESOURCE_DOES_NOT_EXIST",
            http.Persist(attempt => http.Call<Wire.RunReply>($"runs/get?run_id={Uri.EscapeDataString(runId)}", null, attempt), cancellation)
        )
            is { Run.Info.LifecycleStage: not Deleted };

    public async Task<HashSet<long>> LoggedSteps(string runId, string key, CancellationToken cancellation)
    {
        var (steps, page) = (new HashSet<long>(), "");
        while (true)
        {
            // Without max_results, some versions send no points and a token that never advances.
            var query =
                $"metrics/get-history?run_id={Uri.EscapeDataString(runId)}&metric_key={Uri.EscapeDataString(key)}&max_results=25000{page}";
            var reply = await http.Persist(attempt => http.Call<Wire.HistoryReply>(query, null, attempt), cancellation);
            steps.UnionWith(reply.Metrics?.Select(point => point.Step) ?? []);
            if (reply.Metrics is null || string.IsNullOrEmpty(reply.NextPageToken))
            {
                return steps;
            }

            page = $"&page_token={Uri.EscapeDataString(reply.NextPageToken)}";
        }
    }

    public async Task Log(
        string runId,
        IReadOnlyList<Pair> parameters,
        IReadOnlyList<Pair> tags,
        List<Metric> metrics,
        CancellationToken cancellation
    )
    {
        var numbers = metrics.FindAll(metric => !double.IsNaN(metric.Value));
        var first = new
        {
            runId,
            Params = parameters.Take(PairsPerBatch).Select(Fitted),
            Tags = tags.Take(PairsPerBatch).Select(Fitted),
            Metrics = numbers.Take(ItemsPerBatch - (2 * PairsPerBatch)).ToList(),
        };
        if (parameters.Count + tags.Count + numbers.Count > 0)
        {
            await Post("runs/log-batch", first, cancellation);
        }

        foreach (var batch in numbers.Skip(first.Metrics.Count).Chunk(ItemsPerBatch))
        {
            await Post("runs/log-batch", new { runId, Metrics = batch }, cancellation);
        }

        // A NaN that the server has already is refused, and takes its batch down with it, so each travels alone.
        foreach (var metric in metrics.Where(metric => double.IsNaN(metric.Value)))
        {
            await Unless("BAD_REQUEST", Post("runs/log-batch", new { runId, Metrics = new[] { metric } }, cancellation));
        }
    }

    public async Task LogDataset(string runId, Dataset dataset, CancellationToken cancellation)
    {
        var inputs = new { runId, Datasets = new[] { new { dataset, Tags = new[] { new Pair("mlflow.data.context", "training") } } } };

        // Of two runs that bring the same new data set at once, the server refuses one. By then it has the data set.
        _ = await Unless("BAD_REQUEST", Post("runs/log-inputs", inputs, cancellation))
            ?? await Post("runs/log-inputs", inputs, cancellation);
    }

    public Task Update(string runId, string name, string status, long? endTime, CancellationToken cancellation) =>
        Post(
            "runs/update",
            new
            {
                runId,
                RunName = Cut(name, LongestRunName),
                status,
                endTime,
            },
            cancellation
        );

    private static Pair Fitted(Pair pair) => pair with { Value = Cut(pair.Value, LongestValue) };

    private static string Cut(string text, int most) => string.Concat(text.EnumerateRunes().Take(most));

    private static async Task<T?> Unless<T>(string code, Task<T> call)
        where T : class
    {
        try
        {
            return await call;
        }
        catch (TrackingException refusal)
            when (refusal.Code == code && refusal.Status is HttpStatusCode.BadRequest or HttpStatusCode.NotFound)
        {
            return null;
        }
    }

    private Task<Wire.Empty> Post(string endpoint, object body, CancellationToken cancellation) =>
        http.Persist(attempt => http.Call<Wire.Empty>(endpoint, body, attempt), cancellation);

    /// <summary>Ordered by id, so that two shippers that find twins keep the same one.</summary>
    private async Task<List<RunInfo>> Search(string experimentId, Pair identity, CancellationToken cancellation)
    {
        var query = new
        {
            ExperimentIds = new[] { experimentId },
            Filter = $"tags.`{identity.Key}` = '{identity.Value}'",
            MaxResults = 100,
        };
        return
        [
            .. (await http.Call<Wire.SearchReply>("runs/search", query, cancellation))
                .Runs?.Select(run => run.Info)
                .OrderBy(run => run.RunId, StringComparer.Ordinal)
                .ToList()
                ?? [],
        ];
    }
}
