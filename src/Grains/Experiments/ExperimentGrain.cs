using GenoPheno.Grains.Scheduling;
using GenoPheno.Sweeps.Workspaces;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Grains.Experiments;

[GrainType("experiment")]
internal sealed class ExperimentGrain(
    [PersistentState("experiment")] IPersistentState<ExperimentState> storage,
    Workspace workspace,
    TimeProvider time,
    ILogger<ExperimentGrain> logger
) : DurableGrain<ExperimentState>(storage, logger), IExperimentGrain
{
    private ExperimentFolder Folder => workspace.Job(this.GetPrimaryKeyString());

    public Task<ExperimentState> Read() => Become(State);

    // The workspace is the record: what a user has deleted from it, or what is damaged, is run again.
    public async Task<ExperimentState> Start(SlotOffer slot, string sweep)
    {
        var (folder, state) = (Folder, State);
        var (isGone, lastClaim) = await Task.Run(() => (IsGone(folder, state), folder.Claims().DefaultIfEmpty().Max()));
        return await Become((isGone ? state.Requeue() : state).Start(slot, sweep, lastClaim, time.GetUtcNow()));
    }

    // A worker that died just after writing its result has finished all the same.
    public async Task<ExperimentState> EndAttempt(int attempt, Outcome outcome)
    {
        var folder = Folder;
        var isFinished = outcome.Kind == OutcomeKind.Finished || await Task.Run(() => folder.IsFinished);
        return await Become(State.End(attempt, isFinished ? new Outcome(OutcomeKind.Finished) : outcome, time.GetUtcNow()));
    }

    // Whether a finished one has lost its result is for Start to find.
    public Task<ExperimentState> Retry() => Become(State.Status == ExperimentStatus.Finished ? State : State.Requeue());

    /// <exception cref="TimeoutException">It is too early to tell: what another machine has just written may not be visible here
    /// yet.</exception>
    private bool IsGone(ExperimentFolder folder, ExperimentState state)
    {
        var isMissing =
            state.Status == ExperimentStatus.Finished ? !folder.IsFinished : state.Status == ExperimentStatus.Failed && !folder.Exists;
        return isMissing && workspace.Volume.Lag > TimeSpan.Zero && time.GetUtcNow() - state.Ended < workspace.Volume.Lag
            ? throw new TimeoutException($"{folder.Root} is not visible yet")
            : isMissing;
    }

    private async Task<ExperimentState> Become(ExperimentState next)
    {
        var (folder, record, isNews) = (Folder, next.ToRecord(), next != State);
        await Commit(next);
        await Mirror(() =>
        {
            if (isNews || (next.Version > 0 && folder.Exists && folder.ReadRecord() != record))
            {
                folder.Write(record);
            }
        });
        if (State.Status is ExperimentStatus.Finished or ExperimentStatus.Failed)
        {
            // Orleans would keep it for a quarter of an hour, in which a hundred thousand more can end.
            DeactivateOnIdle();
        }

        return State;
    }
}
