using GenoPheno.Grains.Experiments;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Tests.Grains;

public class ExperimentStateTests
{
    [Theory]
    [InlineData(OutcomeKind.Failed, 1)]
    [InlineData(OutcomeKind.Crashed, 3)]
    [InlineData(OutcomeKind.OutOfMemory, 5)]
    [InlineData(OutcomeKind.Lapsed, 20)]
    public void A_setback_is_allowed_so_many_attempts_and_a_release_costs_none(OutcomeKind setback, int attempts)
    {
        var state = new ExperimentState();
        for (var attempt = 0; attempt < attempts; attempt++)
        {
            Assert.Equal(ExperimentStatus.Queued, state.Status);
            state = Attempt(Attempt(state, OutcomeKind.Released), setback);
        }

        Assert.Equal(ExperimentStatus.Failed, state.Status);
        Assert.StartsWith("the reason", state.Error);
        Assert.Equal(ExperimentStatus.Queued, Attempt(state.Requeue(), OutcomeKind.Crashed).Status);
    }

    [Fact]
    public void Repeated_calls_and_reports_from_an_older_attempt_change_nothing()
    {
        var running = Attempt(new ExperimentState(), OutcomeKind.Lapsed).Start(PlacementTests.Cpu(1), "a", 0, default);

        Assert.Same(running, running.Start(PlacementTests.Cpu(2), "a", 0, default));
        Assert.Same(running, running.End(1, new Outcome(OutcomeKind.Finished), default));
        Assert.Same(running, running.Requeue());
    }

    private static ExperimentState Attempt(ExperimentState state, OutcomeKind kind) =>
        state.Start(PlacementTests.Cpu(0), "a", 0, default).End(state.Attempt + 1, new Outcome(kind, "the reason"), default);
}
