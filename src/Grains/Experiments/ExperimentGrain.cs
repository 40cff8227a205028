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

    public Task<ExperimentState> Read() => Task.FromResult(State);

    public Task<ExperimentState> Start(SlotOffer slot, string sweep)
    {
        // The workspace is the record: what a user has deleted from it is run again.
        var isGone = State.Status == ExperimentStatus.Finished ? !Folder.IsFinished : !Directory.Exists(Folder.Root);
        return Become((isGone ? State.Requeue() : State).Start(slot, sweep, Folder.Claims().DefaultIfEmpty().Max(), time.GetUtcNow()));
    }

    // A worker that died just after writing its result has finished all the same.
    public Task<ExperimentState> EndAttempt(int attempt, Outcome outcome) =>
        Become(State.End(attempt, Folder.IsFinished ? new Outcome(OutcomeKind.Finished) : outcome, time.GetUtcNow()));

    public Task<ExperimentState> Retry() => Become(Folder.IsFinished ? State : State.Requeue());

    private async Task<ExperimentState> Become(ExperimentState next)
    {
        if (next != State)
        {
            await Commit(next);
            var folder = Folder;
            await Mirror(() => folder.Write(next.ToRecord()));
        }

        return State;
    }
}
