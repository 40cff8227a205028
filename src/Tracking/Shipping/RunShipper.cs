using GenoPheno.Tracking.Mlflow;

namespace GenoPheno.Tracking.Shipping;

/// <summary>Brings one run after another on the server up to its description, sending only what is missing.</summary>
internal sealed class RunShipper(MlflowClient client, ArtifactUploader artifacts, ShippingJournal journal, string experimentId)
{
    /// <summary>For open runs: the highest step of each metric that the server is known to hold.</summary>
    private readonly Dictionary<string, Dictionary<string, long>> _sentUpTo = [];

    /// <summary>Runs that were just made, and so hold nothing.</summary>
    private readonly HashSet<string> _created = [];

    public async Task<RunPosition> Ship(RunDescription run, CancellationToken cancellation)
    {
        var (key, fingerprint) = (run.Identity.Value, run.Fingerprint());
        if (journal[key] is { } done && done.Fingerprint == AsSentTo(done, fingerprint) && run.IsClosed)
        {
            return done;
        }

        var position = journal[key] ?? await Open(run, cancellation);
        try
        {
            return await Send(run, position, fingerprint, cancellation);
        }
        catch (TrackingException refusal) when (!refusal.IsTransient && refusal.Code is not null)
        {
            if (await client.IsActive(position.RunId, cancellation))
            {
                throw;
            }

            // Someone deleted the run while it was being written.
            journal.Forget(key);
            return await Send(run, await Open(run, cancellation), fingerprint, cancellation);
        }
    }

    /// <summary>Closes a run whose experiment is no longer in the sweep.</summary>
    public async Task Abandon(RunPosition position, long now, CancellationToken cancellation)
    {
        if (await client.IsActive(position.RunId, cancellation))
        {
            await client.Update(position.RunId, position.Name, RunDescription.Killed, now, cancellation);
        }

        journal.Record(position with { Status = RunDescription.Killed, Fingerprint = null });
    }

    // A run whose files were withheld must not look complete to a `sync` that may write them.
    private string AsSentTo(RunPosition position, string fingerprint) =>
        artifacts.Withholds(position.ArtifactUri) ? $"{fingerprint} without files" : fingerprint;

    private async Task<RunPosition> Open(RunDescription run, CancellationToken cancellation)
    {
        var (info, isNew) = await client.FindOrCreateRun(experimentId, run.Identity, run.Name, run.StartTime, run.Tags, cancellation);
        if (isNew)
        {
            _created.Add(info.RunId);
        }

        return journal.Record(new RunPosition(run.Identity.Value, info.RunId, info.ArtifactUri, run.Name));
    }

    private async Task<RunPosition> Send(RunDescription run, RunPosition position, string fingerprint, CancellationToken cancellation)
    {
        fingerprint = AsSentTo(position, fingerprint);
        var hasChanged = position.Fingerprint != fingerprint;
        if (hasChanged)
        {
            await client.Annotate(position.RunId, run.Parameters, run.Tags, cancellation);
        }

        if (position.Fingerprint is null && run.Dataset is { } dataset)
        {
            await client.LogDataset(position.RunId, dataset, cancellation);
        }

        await SendMetrics(position.RunId, run.Metrics(), cancellation);
        if (!hasChanged)
        {
            return position;
        }

        foreach (var (name, path) in run.Files)
        {
            await artifacts.Upload(position.ArtifactUri, name, path, cancellation);
        }

        if (run.IsClosed)
        {
            await client.DeleteTwins(experimentId, run.Identity, position.RunId, cancellation);
            _sentUpTo.Remove(position.RunId);
        }

        // Recorded before and after: a run that is reopened must not stay closed in the journal if the reply is lost.
        journal.Record(position with { Status = null, Fingerprint = "" });

        // The status goes last, so that a run that looks finished is whole.
        await client.Update(position.RunId, run.Name, run.Status, run.EndTime, cancellation);
        return journal.Record(position with { Name = run.Name, Status = run.Status, Fingerprint = fingerprint });
    }

    private async Task SendMetrics(string runId, List<Metric> metrics, CancellationToken cancellation)
    {
        // With no memory of the run, as after a restart or a failure, the server says what it has. An epoch that was trained twice,
        // after damage to a checkpoint or in another workspace, has another timestamp, and would otherwise be logged twice.
        var missing = new List<Metric>();
        var sent = _sentUpTo.Remove(runId, out var known) ? known : [];
        foreach (var history in metrics.GroupBy(metric => metric.Key))
        {
            var logged =
                sent.ContainsKey(history.Key) || _created.Contains(runId) ? [] : await client.LoggedSteps(runId, history.Key, cancellation);
            var upTo = sent.GetValueOrDefault(history.Key, -1);
            missing.AddRange(history.Where(metric => metric.Step > upTo && !logged.Contains(metric.Step)));
            sent[history.Key] = logged.Append(upTo).Append(history.Max(metric => metric.Step)).Max();
        }

        _created.Remove(runId);
        await client.LogMetrics(runId, missing, cancellation);
        _sentUpTo[runId] = sent;
    }
}
