using System.Collections.Immutable;
using GenoPheno.Grains.Experiments;
using GenoPheno.Sweeps.Workspaces;
using Microsoft.Extensions.Logging;
using Orleans.Concurrency;

namespace GenoPheno.Grains.Scheduling;

/// <summary>Reentrant, so that a call stuck on a dead silo cannot keep leases from being renewed.</summary>
[GrainType("scheduler"), Reentrant, KeepAlive]
internal sealed partial class SchedulerGrain : DurableGrain<SchedulerState>, ISchedulerGrain, IClusterGrain, IDisposable
{
    private static readonly TimeSpan LongPoll = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan ReclaimEvery = TimeSpan.FromMilliseconds(250);

    private readonly Workspace _workspace;
    private readonly GrainSettings _settings;
    private readonly SiloRoster _roster;
    private readonly ILogger _logger;
    private readonly Board _board;
    private readonly Dispatcher _dispatcher;
    private readonly SemaphoreSlim _changingSweeps = new(1);
    private TaskCompletionSource _workAppeared = new();
    private Task? _restored;

    public SchedulerGrain(
        [PersistentState("scheduler")] IPersistentState<SchedulerState> storage,
        Workspace workspace,
        GrainSettings settings,
        SiloRoster roster,
        TimeProvider time,
        ILogger<SchedulerGrain> logger
    )
        : base(storage, logger)
    {
        (_workspace, _settings, _roster, _logger) = (workspace, settings, roster, logger);
        _board = new Board(settings, time);
        _dispatcher = new Dispatcher(_board, id => GrainFactory.Experiment(id), roster.FateOf)
        {
            SetAside = (slot, error) => LogSetAside(logger, slot.Device, slot.SiloName, error),
        };
    }

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        this.RegisterGrainTimer(ReclaimLeases, new GrainTimerCreationOptions(ReclaimEvery, ReclaimEvery) { Interleave = true });
        return Task.CompletedTask;
    }

    public Task Admit(string sweep, bool retry) =>
        ChangeSweeps(async () =>
        {
            var work = await Task.Run(() => SweepWork.Load(_workspace, sweep));
            await Store(State.Sweeps.SetItem(sweep, false));
            await _dispatcher.Admit(work, retry);
            await ReclaimLeases();
        });

    public Task Withdraw(string sweep) =>
        ChangeSweeps(async () =>
        {
            await Store(State.Sweeps.SetItem(sweep, true));
            if (_board.Lane(sweep) is { } lane)
            {
                lane.IsWithdrawn = true;
            }
        });

    public Task Close(string sweep) =>
        ChangeSweeps(async () =>
        {
            await Store(State.Sweeps.Remove(sweep));
            _board.Remove(sweep);
        });

    public Task<string[]> OpenSweeps() => Ask(() => State.Sweeps.Keys.ToArray());

    public Task<SweepProgress?> Progress(string sweep) => Ask(() => _board.Lane(sweep)?.Progress());

    public Task<Dictionary<string, string>> Obstacles(string sweep) => Ask(() => _board.Obstacles(sweep));

    public Task<ClusterStatus> Status() => Ask(() => _board.Status() with { SchedulerSilo = _roster.LocalName });

    public Task<string[]> DataFolders() => Task.FromResult(_settings.DataFolders);

    public async Task<Lease?> Acquire(SlotOffer slot)
    {
        await Restored();
        var appeared = _workAppeared.Task;
        var lease = await _dispatcher.Acquire(slot);
        if (lease is null)
        {
            await Task.WhenAny(appeared, Task.Delay(LongPoll));
            lease = await _dispatcher.Acquire(slot);
        }

        if (lease is not null && _board.TakeDeferred())
        {
            WakeSlots();
        }

        return lease;
    }

    public Task Announce(SlotOffer[] slots)
    {
        Array.ForEach(slots, _board.Hear);
        return Task.CompletedTask;
    }

    public Task Retire(SlotOffer slot)
    {
        _board.ForgetSlots(slot.SharesDeviceWith);
        WakeSlots();
        return Task.CompletedTask;
    }

    public Task<Demand> Demand() => Ask(_board.Demand);

    public Task<string?> Vet(string sweep, string planStamp) => Task.Run(() => Vetting.Of(_workspace, sweep, planStamp));

    public async Task<Renewal> Renew(Heartbeat beat)
    {
        await Restored();
        return await _dispatcher.Renew(beat);
    }

    public Task<Renewal?[]> RenewKnown(Heartbeat[] beats) => Ask(() => Array.ConvertAll(beats, _dispatcher.RenewKnown));

    public async Task EndAttempt(string experiment, int attempt, Outcome outcome)
    {
        await Restored();
        await _dispatcher.EndAttempt(experiment, attempt, outcome);
        WakeSlots();
    }

    public async Task Leave(string silo)
    {
        _roster.MarkLeft(silo);
        await Task.WhenAll(_dispatcher.ReclaimLeases());
        WakeSlots();
    }

    public void Dispose() => _changingSweeps.Dispose();

    [LoggerMessage(LogLevel.Warning, "the plan of the sweep '{Sweep}' cannot be read: {Reason}")]
    private static partial void LogUnreadable(ILogger logger, string sweep, string reason);

    [LoggerMessage(LogLevel.Warning, "{Device} of {Silo} is set aside for a while, as different experiments keep failing on it: {Reason}")]
    private static partial void LogSetAside(ILogger logger, string device, string silo, string? reason);

    private async Task<T> Ask<T>(Func<T> question)
    {
        await Restored();
        return question();
    }

    private async Task ChangeSweeps(Func<Task> change)
    {
        await Restored();
        await _changingSweeps.WaitAsync();
        try
        {
            await change();
            WakeSlots();
        }
        finally
        {
            _changingSweeps.Release();
        }
    }

    private Task Store(ImmutableDictionary<string, bool> sweeps) => Commit(new SchedulerState { Sweeps = sweeps });

    // Not done on activation, which Orleans limits in time and which a dying silo's grains could hold up.
    private Task Restored() => _restored is { IsFaulted: false, IsCanceled: false } ? _restored : _restored = Restore();

    private async Task Restore()
    {
        if (_settings.IsEmbedded)
        {
            await Store(State.Sweeps.Clear());
            return;
        }

        // Redis may be new, or have been flushed. Whatever the workspace shows as unfinished is this cluster's to finish.
        var unfinished = await Task.Run(() => _workspace.Sweeps().Where(sweep => sweep.ReadRecord().AwaitsCluster).ToList());
        if (unfinished.Select(sweep => sweep.Name).Except(State.Sweeps.Keys).ToList() is [_, ..] unknown)
        {
            await Store(State.Sweeps.SetItems(unknown.Select(sweep => KeyValuePair.Create(sweep, false))));
        }

        foreach (var (sweep, isWithdrawn) in State.Sweeps)
        {
            try
            {
                await _dispatcher.Admit(await Task.Run(() => SweepWork.Load(_workspace, sweep)), retry: false, isWithdrawn);
            }
            catch (Exception error) when (error is FileNotFoundException or InvalidDataException or UnauthorizedAccessException)
            {
                // It stays open. Its own grain will ask again, and is the one to give it up.
                LogUnreadable(_logger, sweep, error.Message);
            }
        }
    }

    private Task ReclaimLeases()
    {
        _dispatcher.ReclaimLeases().ForEach(reclaiming => WakeSlotsAfter(reclaiming).Ignore());
        if (_board.CatchUp())
        {
            WakeSlots();
        }

        return Task.CompletedTask;
    }

    // A failure leaves the lease expired, so the next tick tries again.
    private async Task WakeSlotsAfter(Task reclaiming)
    {
        await reclaiming;
        WakeSlots();
    }

    private void WakeSlots() => Interlocked.Exchange(ref _workAppeared, new TaskCompletionSource()).SetResult();
}
