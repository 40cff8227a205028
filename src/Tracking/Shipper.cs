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
    private readonly HashSet<string> _complete = [];
    private SweepPlan _plan;
    private RunShipper? _runs;
    private int _unsent;

    public Shipper(Workspace workspace, string sweep, MlflowServer server, TimeProvider time)
    {
        (_workspace, _folder, _server, _time) = (workspace, workspace.FindSweep(sweep), server, time);
        _plan = _folder.ReadPlan();
        _journal = new ShippingJournal(_folder, server);
        _http = new MlflowHttp(server);
        (_client, _artifacts) = (new MlflowClient(_http), new ArtifactUploader(server, _http));
        _unsent = _plan.Experiments.Count;
    }

    /// <summary>The experiment's page; null until the server has answered.</summary>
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
            var parent =
                status != SweepStatus.Running && _journal[RunDescription.ParentIdentity.Value] is { } known
                    ? known
                    : await runs.Ship(RunDescription.OfSweep(_folder, _plan.Experiments.Count, RunDescription.Running, Now), cancellation);
            var anyFailed = await ShipChildren(runs, status, parent.RunId, cancellation);
            if (status != SweepStatus.Running)
            {
                await AbandonStrays(runs, cancellation);
                var verdict =
                    status != SweepStatus.Finished ? RunDescription.Killed
                    : anyFailed ? RunDescription.Failed
                    : RunDescription.Finished;
                await runs.Ship(RunDescription.OfSweep(_folder, _plan.Experiments.Count, verdict, Now), cancellation);
            }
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

        Link = $"{_server.Url}/#/experiments/{Uri.EscapeDataString(experimentId)}";
        return new RunShipper(_client, _artifacts, _journal, experimentId);
    }

    /// <returns>Whether any experiment has failed.</returns>
    private async Task<bool> ShipChildren(RunShipper runs, SweepStatus status, string parentRunId, CancellationToken cancellation)
    {
        var experiments = _plan
            .Experiments.Where(config => !_complete.Contains(config.Id))
            .Select(config => SweepView.Read(_workspace, _plan, config, status))
            .OrderBy(experiment => experiment.Status != ExperimentStatus.Running)
            .ToList();
        var (backlogStarted, firstRefusal) = (default(long?), default(TrackingException));
        _unsent = experiments.Count;
        foreach (var experiment in experiments)
        {
            backlogStarted ??= experiment.Status == ExperimentStatus.Running ? null : _time.GetTimestamp();
            if (status == SweepStatus.Running && backlogStarted is { } started && _time.GetElapsedTime(started) > BacklogSlice)
            {
                break;
            }

            // The grain notes the end of an attempt a moment after the worker has written the result.
            var isComplete =
                experiment is { Status: ExperimentStatus.Finished, Record.Status: ExperimentStatus.Finished }
                && _plan.AnalysesOf(experiment.Config).All(job => Analysis.Named(job.Analysis!).IsDoneIn(experiment.Folder));
            try
            {
                if (
                    RunDescription.OfExperiment(
                        experiment,
                        _plan.Describe(experiment.Config),
                        _plan.Name,
                        status == SweepStatus.Running,
                        parentRunId,
                        Now
                    ) is
                    { } run
                )
                {
                    await runs.Ship(run, cancellation);
                }

                _unsent--;
            }
            catch (TrackingException refusal) when (!refusal.IsTransient && firstRefusal?.Message != refusal.Message)
            {
                // One run's trouble must not hold up the others; the same trouble twice is everyone's.
                firstRefusal = refusal;
                continue;
            }

            // For as long as a cache may have hidden the end of its log, it is looked at again.
            if (isComplete && !(_time.GetUtcNow() - experiment.Record!.Ended < _workspace.Volume.Lag))
            {
                _complete.Add(experiment.Config.Id);
            }
        }

        return firstRefusal is null ? experiments.Exists(experiment => experiment.Status == ExperimentStatus.Failed) : throw firstRefusal;
    }

    private async Task AbandonStrays(RunShipper runs, CancellationToken cancellation)
    {
        var planned = _plan.Experiments.Select(config => config.Id).Append(RunDescription.ParentIdentity.Value).ToHashSet();
        foreach (
            var stray in _journal
                .Runs.Where(run => !planned.Contains(run.Key) && run.Status is null or RunDescription.Running or RunDescription.Scheduled)
                .ToList()
        )
        {
            await runs.Abandon(stray, Now, cancellation);
        }
    }
}
