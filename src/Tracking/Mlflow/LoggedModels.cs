using System.Net;

namespace GenoPheno.Tracking.Mlflow;

/// <summary>What MLflow 3 lists under Models: an entity beside the run, with artifacts of its own.</summary>
internal sealed class LoggedModels(MlflowHttp http, ArtifactUploader artifacts, string experimentId)
{
    private const string Ready = "LOGGED_MODEL_READY";

    private volatile bool _isUnsupported;

    /// <summary>Safe to repeat. Does nothing on a server that has no such page.</summary>
    /// <param name="mayExist">False for a run that was just made.</param>
    public async Task Log(
        string runId,
        string name,
        RunTraits traits,
        Dictionary<string, byte[]> files,
        bool mayExist,
        CancellationToken cancellation
    )
    {
        if (_isUnsupported || await FindOrCreate(runId, name, traits, mayExist, cancellation) is not { } model)
        {
            return;
        }

        foreach (var (file, content) in files)
        {
            await artifacts.Upload(model.ArtifactUri, file, content, cancellation);
        }

        if (model.Status != Ready && artifacts.Reaches(model.ArtifactUri))
        {
            // MLflow records an output as often as it is told of it, so a repeat looks first.
            var isFirst = !mayExist;
            await http.Persist(
                async attempt =>
                {
                    var isKnown =
                        !Interlocked.Exchange(ref isFirst, false)
                        && (await http.Call<Wire.RunReply>($"runs/get?run_id={Uri.EscapeDataString(runId)}", null, attempt))
                            .Run
                            .Outputs
                            ?.ModelOutputs
                            is [_, ..];
                    return isKnown
                        ? null
                        : await http.Call<Wire.Empty>(
                            "runs/outputs",
                            new { runId, Models = new[] { new { model.ModelId, Step = 0 } } },
                            attempt
                        );
                },
                cancellation
            );
            var endpoint = $"logged-models/{Uri.EscapeDataString(model.ModelId)}";
            await http.Persist(
                attempt => http.Call<Wire.Empty>(endpoint, new { model.ModelId, Status = Ready }, attempt, HttpMethod.Patch),
                cancellation
            );
        }
    }

    private async Task<Wire.ModelInfo?> FindOrCreate(
        string runId,
        string name,
        RunTraits traits,
        bool mayExist,
        CancellationToken cancellation
    )
    {
        var search = new { ExperimentIds = new[] { experimentId }, Filter = $"source_run_id = '{runId}'" };
        var creation = new { experimentId, name, SourceRunId = runId, Params = traits.Parameters, traits.Tags };
        try
        {
            return await http.Persist(
                async attempt =>
                    Interlocked.Exchange(ref mayExist, true)
                    && (await http.Call<Wire.ModelsReply>("logged-models/search", search, attempt)).Models is [var found, ..]
                        ? found.Info
                        : (await http.Call<Wire.ModelReply>("logged-models", creation, attempt)).Model.Info,
                cancellation
            );
        }
        catch (TrackingException refusal)
            when (refusal is { Status: HttpStatusCode.NotFound or HttpStatusCode.MethodNotAllowed, Code: null or "ENDPOINT_NOT_FOUND" })
        {
            _isUnsupported = true;
            return null;
        }
    }
}

internal sealed record RunTraits(IEnumerable<Pair> Parameters, IEnumerable<Pair> Tags);
