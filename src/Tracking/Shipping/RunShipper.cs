using System.Collections.Concurrent;
using GenoPheno.Genetics.Storage;
using GenoPheno.Tracking.Mlflow;
using GenoPheno.Tracking.Packaging;

namespace GenoPheno.Tracking.Shipping;

/// <summary>
/// Brings runs on the server up to their descriptions, sending only what is missing. Different runs may be shipped at once.
/// </summary>
/// <param name="present">The identities of the runs that the server had when it was connected to.</param>
internal sealed class RunShipper(
    MlflowClient client,
    ArtifactUploader artifacts,
    LoggedModels models,
    ShippingJournal journal,
    string experimentId,
    IEnumerable<string> present,
    TimeProvider time
)
{
    /// <summary>A log is sent whole each time, so a long one is sent seldom.</summary>
    private const double LogBytesPerSecond = 20_000;
    private const double LeastLogSeconds = 5;

    private readonly ConcurrentDictionary<string, bool> _mayExist = new(present.Distinct().ToDictionary(key => key, _ => true));
    private readonly ConcurrentDictionary<string, Sent> _open = [];
    private volatile bool _mayHaveTwins;

    public string ExperimentId => experimentId;

    private long Now => time.GetUtcNow().ToUnixTimeMilliseconds();

    public async Task<RunPosition> Ship(RunDescription run, CancellationToken cancellation)
    {
        var (key, fingerprint) = (run.Identity.Value, run.Fingerprint());
        if (journal[key] is { } done && done.Fingerprint == AsSentTo(done, fingerprint) && run.IsClosed)
        {
            return done;
        }

        _mayHaveTwins = true;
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
    public async Task Abandon(RunPosition position, CancellationToken cancellation)
    {
        if (await client.IsActive(position.RunId, cancellation))
        {
            await client.Update(position.RunId, position.Name, RunDescription.Killed, Now, cancellation);
        }

        journal.Record(position with { Status = RunDescription.Killed, Fingerprint = null });
    }

    /// <summary>A creation that timed out can still be carried out, after the search that found nothing.</summary>
    public async Task DeleteTwins(CancellationToken cancellation)
    {
        var runs = _mayHaveTwins ? await client.Runs(experimentId, cancellation) : [];
        var active = runs.Select(run => run.Info.RunId).ToHashSet();
        foreach (var run in runs)
        {
            if (
                RunDescription.IdentityOf(run) is { } key
                && journal[key] is { } kept
                && kept.RunId != run.Info.RunId
                && active.Contains(kept.RunId)
            )
            {
                await client.Delete(run.Info.RunId, cancellation);
            }
        }

        _mayHaveTwins = false;
    }

    // A run whose files were withheld must not look complete to a `sync` that may write them.
    private string AsSentTo(RunPosition position, string fingerprint) =>
        artifacts.Withholds(position.ArtifactUri) ? $"{fingerprint} without files" : fingerprint;

    private async Task<RunPosition> Open(RunDescription run, CancellationToken cancellation)
    {
        var mayExist = !_mayExist.TryAdd(run.Identity.Value, true);
        var (info, isNew) = await client.FindOrCreateRun(
            experimentId,
            run.Identity,
            run.Name,
            run.StartTime,
            run.Tags,
            mayExist,
            cancellation
        );
        _open[info.RunId] = new Sent { IsNew = isNew };
        return journal.Record(new RunPosition(run.Identity.Value, info.RunId, info.ArtifactUri, run.Name));
    }

    private async Task<RunPosition> Send(RunDescription run, RunPosition position, string fingerprint, CancellationToken cancellation)
    {
        // It is put back only if all goes well: after a failure, the server is asked what it has.
        var sent = _open.TryRemove(position.RunId, out var known) ? known : new Sent();
        fingerprint = AsSentTo(position, fingerprint);
        var hasChanged = position.Fingerprint != fingerprint;
        List<Metric> metrics =
        [
            .. await Missing(run.Metrics(), position.RunId, sent, cancellation),
            .. hasChanged ? await NextGauges(run, position.RunId, sent, cancellation) : [],
        ];
        await client.Log(
            position.RunId,
            hasChanged ? run.Parameters : [],
            hasChanged && !sent.IsNew ? run.Tags : [],
            metrics,
            cancellation
        );
        if (position.Fingerprint is null && run.Dataset is { } dataset)
        {
            await client.LogDataset(position.RunId, dataset, cancellation);
        }

        await SendGrowingLog(run, position, sent, cancellation);
        if (hasChanged)
        {
            await SendFiles(run, position, sent, cancellation);

            // Recorded before and after: a run that is reopened must not stay closed in the journal if the reply is lost.
            journal.Record(position with { Status = null, Fingerprint = "" });

            // The status goes last, so that a run that looks finished is whole.
            await client.Update(position.RunId, run.Name, run.Status, run.EndTime, cancellation);
            position = journal.Record(position with { Name = run.Name, Status = run.Status, Fingerprint = fingerprint });
        }

        sent.IsNew = false;
        _ = run.IsClosed || _open.TryAdd(position.RunId, sent);
        return position;
    }

    private async Task SendFiles(RunDescription run, RunPosition position, Sent sent, CancellationToken cancellation)
    {
        foreach (var (name, path) in run.Files)
        {
            var hash = run.Identity == RunDescription.ParentIdentity ? RunDescription.HashOf(path) : null;
            if (hash is null || sent.Files.GetValueOrDefault(name) != hash)
            {
                await artifacts.Upload(position.ArtifactUri, name, Read(path), cancellation);
                sent.Files[name] = hash;
            }
        }

        if (run.Model is var (model, package) && artifacts.Reaches(position.ArtifactUri) && package() is { } files)
        {
            foreach (var (name, content) in files)
            {
                await artifacts.Upload(position.ArtifactUri, $"{ModelPackage.Folder}/{name}", content, cancellation);
            }

            var tags = run.Tags.Where(tag => tag.Key is "mlflow.user" || tag.Key.StartsWith("mlflow.source.", StringComparison.Ordinal));
            await models.Log(position.RunId, model, new RunTraits(run.Parameters, tags), files, mayExist: !sent.IsNew, cancellation);
        }
    }

    private async Task SendGrowingLog(RunDescription run, RunPosition position, Sent sent, CancellationToken cancellation)
    {
        if (run.GrowingLog is { } path && Now >= sent.Log.NextAt && Volume.Unmarked.Length(path) is { } length && length != sent.Log.Length)
        {
            await artifacts.Upload(position.ArtifactUri, Path.GetFileName(path), Read(path), cancellation);
            sent.Log = (length, Now + (long)(1000 * Math.Max(LeastLogSeconds, length / LogBytesPerSecond)));
        }
    }

    private static byte[] Read(string path) =>
        Volume.Unmarked.Read(path) ?? throw new FileNotFoundException($"{path} cannot be seen.", path);

    private async Task<List<Metric>> NextGauges(RunDescription run, string runId, Sent sent, CancellationToken cancellation)
    {
        if (run.Gauges is not [var (key, _), ..] || run.Gauges.SequenceEqual(sent.Gauges))
        {
            return [];
        }

        var last = sent.UpTo.TryGetValue(key, out var known)
            ? known
            : (await client.LoggedSteps(runId, key, cancellation)).Append(-1).Max();
        (sent.UpTo[key], sent.Gauges) = (last + 1, run.Gauges);
        return [.. run.Gauges.Select(gauge => new Metric(gauge.Key, gauge.Value, Now, last + 1))];
    }

    private async Task<List<Metric>> Missing(List<Metric> metrics, string runId, Sent sent, CancellationToken cancellation)
    {
        // With no memory of the run, as after a restart or a failure, the server says what it has. An epoch that was trained twice,
        // after damage to a checkpoint or in another workspace, has another timestamp, and would otherwise be logged twice.
        var missing = new List<Metric>();
        foreach (var history in metrics.GroupBy(metric => metric.Key))
        {
            var logged = sent.IsNew || sent.UpTo.ContainsKey(history.Key) ? [] : await client.LoggedSteps(runId, history.Key, cancellation);
            var upTo = sent.UpTo.GetValueOrDefault(history.Key, -1);
            missing.AddRange(history.Where(metric => metric.Step > upTo && !logged.Contains(metric.Step)));
            sent.UpTo[history.Key] = logged.Append(upTo).Append(history.Max(metric => metric.Step)).Max();
        }

        return missing;
    }

    /// <summary>What the server is known to hold of an open run.</summary>
    private sealed class Sent
    {
        /// <summary>It was just made, and holds its tags alone.</summary>
        public bool IsNew { get; set; }

        /// <summary>The highest step of each metric.</summary>
        public Dictionary<string, long> UpTo { get; } = [];

        public Dictionary<string, string?> Files { get; } = [];

        public IReadOnlyList<(string, double)> Gauges { get; set; } = [];

        public (long Length, long NextAt) Log { get; set; }
    }
}
