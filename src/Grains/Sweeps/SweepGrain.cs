using GenoPheno.Grains.Scheduling;
using GenoPheno.Sweeps.Workspaces;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Grains.Sweeps;

[GenerateSerializer, Immutable, Alias("sweep-state")]
internal sealed record SweepState
{
    [Id(0)]
    public SweepStatus Status { get; init; }

    /// <summary>They carry the current revision, which is 0 until the sweep has been submitted.</summary>
    [Id(1)]
    public StewardNotes Notes { get; init; } = new(0);
}

[GrainType("sweep")]
internal sealed partial class SweepGrain(
    [PersistentState("sweep")] IPersistentState<SweepState> storage,
    Workspace workspace,
    GrainSettings settings,
    TimeProvider time,
    ILogger<SweepGrain> logger
) : DurableGrain<SweepState>(storage, logger), ISweepGrain, ISweepRemoval
{
    private (string Silo, long HeardAt)? _steward;
    private long? _unreadableSince;

    private string Name => this.GetPrimaryKeyString();

    private ISchedulerGrain Scheduler => GrainFactory.Scheduler();

    // The scheduler hears first. Once it holds the sweep as open, a steward will come by and finish whatever a crash cuts short here.
    public async Task Submit(bool retry)
    {
        await Scheduler.Admit(Name, retry);
        await Become(SweepStatus.Running, State.Notes.Revision + 1);
    }

    public async Task Halt(SweepStatus status)
    {
        if (State.Status is SweepStatus.Running or SweepStatus.Interrupted)
        {
            await Become(status, State.Notes.Revision + 1);
            await Scheduler.Withdraw(Name);
        }
    }

    public async Task<SweepSnapshot> Read()
    {
        var progress = await Scheduler.Progress(Name);
        if (State.Notes.Revision == 0 && (await Scheduler.OpenSweeps()).Contains(Name))
        {
            // A new cluster has found it unfinished in the workspace, or its submission is under way. Either way it is not at rest,
            // although the scheduler may not have read its plan yet.
            await Become(SweepStatus.Running, revision: 1);
        }

        if (State.Status == SweepStatus.Running && progress is null && !settings.IsEmbedded)
        {
            await Readmit();
            progress = await Scheduler.Progress(Name);
        }

        if (State.Status == SweepStatus.Running && progress is { IsIdle: true })
        {
            await Become(SweepStatus.Finished, State.Notes.Revision);
        }
        else if (State.Status != SweepStatus.Running && progress is { IsIdle: false })
        {
            // Repeats what a crash in Halt may have missed, and undoes a Submit that never got its answer.
            await Scheduler.Withdraw(Name);
        }

        await MirrorStatus();
        return new SweepSnapshot(State.Status, State.Notes.Revision, progress, State.Notes);
    }

    public async Task<SweepSnapshot?> Tend(string silo, StewardNotes? notes)
    {
        if (_steward is var (holder, heardAt) && holder != silo && time.GetElapsedTime(heardAt) < settings.LeaseTime)
        {
            return null;
        }

        _steward = (silo, time.GetTimestamp());
        if (notes?.Revision == State.Notes.Revision)
        {
            await Commit(State with { Notes = notes });
        }

        var snapshot = await Read();
        if (snapshot is { IsAtRest: true, Notes.IsDone: true })
        {
            await Scheduler.Close(Name);
            _steward = null;
        }

        return snapshot;
    }

    // The revision goes on rising, so that no steward of the old sweep is taken for one of a new sweep of that name.
    public async Task<bool> Forget()
    {
        if (State.Status == SweepStatus.Running)
        {
            return false;
        }

        await Commit(State with { Notes = new StewardNotes(State.Notes.Revision + 1) { IsReported = true, IsDone = true } });
        await MirrorStatus();
        await Scheduler.Close(Name);
        return true;
    }

    [LoggerMessage(LogLevel.Warning, "the sweep '{Sweep}' cannot be resumed: {Reason}")]
    private static partial void LogUnreadable(ILogger logger, string sweep, string reason);

    /// <summary>For a sweep whose plan the scheduler could not read when it started. Only a plan that stays lost ends the sweep.</summary>
    private async Task Readmit()
    {
        try
        {
            await Scheduler.Admit(Name, retry: false);
            _unreadableSince = null;
        }
        catch (Exception error) when (error is FileNotFoundException or InvalidDataException)
        {
            // The scheduler may be on another machine, whose view of the volume is not this one's.
            if (time.GetElapsedTime(_unreadableSince ??= time.GetTimestamp()) < workspace.Volume.Lag + settings.LeaseTime)
            {
                throw new TimeoutException(error.Message);
            }

            LogUnreadable(Logger, Name, error.Message);
            await Become(SweepStatus.Interrupted, State.Notes.Revision + 1);
        }
    }

    private async Task Become(SweepStatus status, int revision)
    {
        await Commit(
            new SweepState { Status = status, Notes = revision == State.Notes.Revision ? State.Notes : new StewardNotes(revision) }
        );
        await MirrorStatus();
    }

    private Task MirrorStatus()
    {
        var (folder, isKnown) = (workspace.Sweep(Name), State.Notes.Revision > 0);
        var record = new SweepRecord(State.Status, OnCluster: !settings.IsEmbedded)
        {
            IsOpen = !settings.IsEmbedded && !State.Notes.IsDone,
        };
        return Mirror(() =>
        {
            if (isKnown && folder.Volume.Has(folder.Root) && folder.ReadRecord() != record)
            {
                folder.Write(record);
            }
        });
    }
}
