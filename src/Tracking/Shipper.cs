using System.Collections.Concurrent;
using GenoPheno.Sweeps.Analyses;
using GenoPheno.Sweeps.Planning;
using GenoPheno.Sweeps.Workspaces;
using GenoPheno.Tracking.Mlflow;
using GenoPheno.Tracking.Shipping;

namespace GenoPheno.Tracking;

/// <summary>
/// Copies a sweep from the workspace to MLflow: an experiment of the sweep's name, a parent run, and a child run for each experiment.
/// Each pass compares the two sides and sends the difference, so a pass may fail or be killed anywhere, and the next makes up for it.
/// </summary>
public sealed class Shipper : IDisposable
{
    /// <summary>As many as `mlflow server` has workers by default.</summary>
    private const int RunsAtOnce = 4;

    /// <summary>While a sweep runs, a backlog gets this long before the running experiments have their turn again.</summary>
    private static readonly TimeSpan BacklogSlice = TimeSpan.FromSeconds(2);

    private readonly Workspace _workspace;
    private readonly SweepFolder _folder;
    private readonly MlflowServer _server;
    private readonly TimeProvider _time;
    private readonly MlflowHttp _http;
    private readonly MlflowClient _client;
    private readonly ArtifactUploader _artifacts;
    private readonly ShippingJournal _journal;
    private readonly InterimReport _interim;
    private readonly ConcurrentDictionary<string, ExperimentView> _complete = [];
    private SweepPlan _plan;
    private RunShipper? _runs;
    private int _unsent;

    public Shipper(Workspace workspace, string sweep, MlflowServer server, TimeProvider time)
    {
        (_workspace, _folder, _server, _time) = (workspace, workspace.FindSweep(sweep), server, time);
        _plan = _folder.ReadPlan();
        _journal = new ShippingJournal(_folder, server);
        _interim = new InterimReport(_folder, time);
        _http = new MlflowHttp(server);
        (_client, _artifacts) = (new MlflowClient(_http), new ArtifactUploader(server, _http));
        _unsent = _plan.Experiments.Count;
    }

    /// <summary>The page of the sweep's experiments, best first; null until the server has answered.</summary>
    public string? Link { get; private set; }

    /// <summary>Something that the user should hear once, and that does not stop the tracking.</summary>
    public string? Notice => _artifacts.Notice;

    /// <summary>The experiments whose runs are not known to be up to date.</summary>
    public int Unsent => Volatile.Read(ref _unsent);

    private long Now => _time.GetUtcNow().ToUnixTimeMilliseconds();

    /// <summary>One pass. Unless the sweep is running, it leaves every run closed and the parent with the report.</summary>
    /// <exception cref="TrackingException">The pass is incomplete.</exception>
    public async Task Ship(SweepStatus status, CancellationToken cancellation)
    {
        try
        {
            _workspace.Volume.RequireMounted();
            _plan = _folder.WithTrials(_plan);
            var runs = _runs ??= await Connect(cancellation);
            var experiments = _plan.Experiments.Select(config =>
                _complete.GetValueOrDefault(config.Id) ?? SweepView.Read(_workspace, _plan, config, status)
            );
            var sweep = new SweepView(_folder, _plan, status, [.. experiments]);
            var parent = _journal[RunDescription.ParentIdentity.Value] is { } known && (status != SweepStatus.Running || !known.IsClosed)
                ? known
                : await ShipParent(runs, sweep with { Status = SweepStatus.Running }, cancellation);
            await ShipChildren(runs, sweep, parent.RunId, cancellation);
            if (status == SweepStatus.Running)
            {
                _interim.RefreshIfDue(sweep);
            }
            else
            {
                await AbandonStrays(runs, cancellation);
                await runs.DeleteTwins(cancellation);
                _interim.Discard();
            }

            await ShipParent(runs, sweep, cancellation);
        }
        catch (TrackingException refusal) when (!refusal.IsTransient)
        {
            // The experiment may have been deleted, or the server emptied. Connecting again finds out, and says so.
            var wasConnected = _runs is not null;
            _runs = null;
            _runs = wasConnected ? await Connect(cancellation) : null;
            throw;
        }
    }

    public void Dispose() => _http.Dispose();

    private async Task<RunShipper> Connect(CancellationToken cancellation)
    {
        var experimentId = await _client.FindOrCreateExperiment(_plan.Name, cancellation);
        if (_journal[RunDescription.ParentIdentity.Value] is { } parent && !await _client.IsActive(parent.RunId, cancellation))
        {
            _journal.Clear();
            _complete.Clear();
        }

        var present = (await _client.Runs(experimentId, cancellation)).Select(RunDescription.IdentityOf).OfType<string>();
        RunsPage.Keep(_folder, Link = RunsPage.Of(_server, experimentId));
        return new RunShipper(
            _client,
            _artifacts,
            new LoggedModels(_http, _artifacts, experimentId),
            _journal,
            experimentId,
            present,
            _time
        );
    }

    private Task<RunPosition> ShipParent(RunShipper runs, SweepView sweep, CancellationToken cancellation)
    {
        // Relative, since users' browsers may know the server by another name than the silos do.
        string? PageOf(string experiment) =>
            _journal[experiment] is { } run
                ? $"#/experiments/{Uri.EscapeDataString(runs.ExperimentId)}/runs/{Uri.EscapeDataString(run.RunId)}"
                : null;
        return runs.Ship(SweepRun.Of(sweep, sweep.Status == SweepStatus.Running ? _interim.Folder : _folder, PageOf, Now), cancellation);
    }

    private async Task ShipChildren(RunShipper runs, SweepView sweep, string parentRunId, CancellationToken cancellation)
    {
        var unsent = sweep
            .Experiments.Where(experiment => !_complete.ContainsKey(experiment.Config.Id))
            .ToLookup(experiment => experiment.Status == ExperimentStatus.Running);
        var refusals = new ConcurrentDictionary<string, TrackingException>();
        _unsent = unsent.Sum(group => group.Count());
        Task ShipAll(IEnumerable<ExperimentView> experiments) =>
            Parallel.ForEachAsync(
                experiments,
                new ParallelOptions { MaxDegreeOfParallelism = RunsAtOnce, CancellationToken = cancellation },
                async (experiment, _) =>
                {
                    try
                    {
                        await ShipChild(runs, experiment, sweep.Status == SweepStatus.Running, parentRunId, cancellation);
                    }
                    catch (TrackingException refusal) when (!refusal.IsTransient && refusals.TryAdd(refusal.Message, refusal))
                    {
                        // One run's trouble must not hold up the others; the same trouble twice is everyone's.
                    }
                }
            );

        await ShipAll(unsent[true]);
        var started = _time.GetTimestamp();
        await ShipAll(unsent[false].TakeWhile(_ => sweep.Status != SweepStatus.Running || _time.GetElapsedTime(started) <= BacklogSlice));
        if (refusals.Values.FirstOrDefault() is { } refusal)
        {
            throw refusal;
        }
    }

    private async Task ShipChild(
        RunShipper runs,
        ExperimentView experiment,
        bool sweepIsRunning,
        string parentRunId,
        CancellationToken cancellation
    )
    {
        // The grain notes the end of an attempt a moment after the worker has written the result.
        var isComplete =
            experiment is { Status: ExperimentStatus.Finished, Record.Status: ExperimentStatus.Finished }
            && _plan.AnalysesOf(experiment.Config).All(job => Analysis.Named(job.Analysis!).IsDoneIn(experiment.Folder));
        if (ExperimentRun.Of(experiment, _plan, _folder, sweepIsRunning, parentRunId, Now) is { } run)
        {
            await runs.Ship(run, cancellation);
        }

        Interlocked.Decrement(ref _unsent);

        // For as long as a cache may have hidden the end of its log, it is looked at again.
        if (isComplete && !(_time.GetUtcNow() - experiment.Record!.Ended < _workspace.Volume.Lag))
        {
            _complete[experiment.Config.Id] = experiment;
        }
    }

    private async Task AbandonStrays(RunShipper runs, CancellationToken cancellation)
    {
        var planned = _plan.Experiments.Select(config => config.Id).Append(RunDescription.ParentIdentity.Value).ToHashSet();
        foreach (var stray in _journal.Runs.Where(run => !planned.Contains(run.Key) && !run.IsClosed).ToList())
        {
            await runs.Abandon(stray, cancellation);
        }
    }
}
