using GenoPheno.Grains.Scheduling;
using GenoPheno.Sweeps.Workspaces;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Grains.Sweeps;

[GenerateSerializer, Immutable, Alias("sweep-state")]
internal sealed record SweepState
{
    [Id(0)]
    public SweepStatus Status { get; init; }

    /// <summary>They carry the current revision.</summary>
    [Id(1)]
    public StewardNotes Notes { get; init; } = new(0);
}

[GrainType("sweep")]
internal sealed class SweepGrain(
    [PersistentState("sweep")] IPersistentState<SweepState> storage,
    Workspace workspace,
    GrainSettings settings,
    TimeProvider time,
    ILogger<SweepGrain> logger
) : DurableGrain<SweepState>(storage, logger), ISweepGrain
{
    private (string Silo, long HeardAt)? _steward;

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
        if (State.Status == SweepStatus.Running && progress is { IsIdle: true })
        {
            await Become(SweepStatus.Finished, State.Notes.Revision);
        }
        else if (State.Status != SweepStatus.Running && progress is { IsIdle: false })
        {
            // Repeats what a crash in Halt may have missed, and undoes a Submit that never got its answer.
            await Scheduler.Withdraw(Name);
        }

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

    private async Task Become(SweepStatus status, int revision)
    {
        await Commit(
            new SweepState { Status = status, Notes = revision == State.Notes.Revision ? State.Notes : new StewardNotes(revision) }
        );
        var folder = workspace.Sweep(Name);
        await Mirror(() => folder.Write(new SweepRecord(status, OnCluster: !settings.IsEmbedded)));
    }
}
