using GenoPheno.Grains.Experiments;
using GenoPheno.Grains.Scheduling;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Tests.Grains;

/// <summary>The real state machine, with no silo around it.</summary>
/// <param name="network">Without one, every call is answered at once.</param>
internal sealed class LocalExperiment(UnreliableNetwork? network = null) : IExperimentGrain
{
    public ExperimentState State { get; private set; } = new();

    public int TimesFinished { get; private set; }

    public Task<ExperimentState> Read() => Call(state => state);

    public Task<ExperimentState> Start(SlotOffer slot, string sweep) => Call(state => state.Start(slot, sweep, 0, default));

    public Task<ExperimentState> EndAttempt(int attempt, Outcome outcome) => Call(state => state.End(attempt, outcome, default));

    public Task<ExperimentState> Retry() => Call(state => state.Requeue());

    private Task<ExperimentState> Call(Func<ExperimentState, ExperimentState> transition) =>
        network?.Call(() => Apply(transition)) ?? Apply(transition);

    private Task<ExperimentState> Apply(Func<ExperimentState, ExperimentState> transition)
    {
        var next = transition(State);
        TimesFinished += next != State && next.Status == ExperimentStatus.Finished ? 1 : 0;
        return Task.FromResult(State = next);
    }
}
