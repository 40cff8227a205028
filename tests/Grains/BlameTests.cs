using GenoPheno.Grains;
using GenoPheno.Grains.Experiments;
using GenoPheno.Grains.Scheduling;
using GenoPheno.Sweeps.Workspaces;
using Microsoft.Extensions.Time.Testing;

namespace GenoPheno.Tests.Grains;

public class BlameTests
{
    private static readonly SlotOffer First = PlacementTests.Cpu(0) with { Silo = "first", SiloName = "first" };
    private static readonly SlotOffer Second = First with { Silo = "second", SiloName = "second" };
    private static readonly Outcome Failure = new(OutcomeKind.Failed, "it broke");

    private readonly FakeTimeProvider _time = new();
    private readonly Dictionary<string, LocalExperiment> _experiments = Enumerable
        .Range(0, 6)
        .ToDictionary(i => $"e{i}", _ => new LocalExperiment());
    private readonly Board _board;
    private readonly Dispatcher _dispatcher;

    public BlameTests()
    {
        _board = new Board(new GrainSettings(), _time);
        _dispatcher = new Dispatcher(_board, id => _experiments[id], _ => SiloFate.Alive);
        _board.Admit(new SweepWork("a", 0, [.. _experiments.Keys.Select(id => PlacementTests.Work(id))], new HashSet<string>(), []));
    }

    [Fact]
    public async Task An_experiment_fails_on_the_word_of_two_silos_or_of_the_only_one()
    {
        Assert.Equal("e0", await Attempt(First, Failure));
        _board.Hear(Second);
        Assert.Equal(
            ["e1", "e2", "e1"],
            [await Attempt(Second, Failure), await Attempt(Second, new(OutcomeKind.Finished)), await Attempt(First, Failure)]
        );

        Assert.Equal(
            [(ExperimentStatus.Failed, 1), (ExperimentStatus.Failed, 2)],
            _experiments.Values.Take(2).Select(each => (each.State.Status, each.State.Attempt))
        );
    }

    [Fact]
    public async Task A_divergence_needs_no_second_opinion_and_counts_against_no_machine()
    {
        _board.Hear(Second);

        foreach (var id in _experiments.Keys)
        {
            Assert.Equal(id, await Attempt(First, Failure with { IsCertain = true }));
        }

        Assert.All(_experiments.Values, experiment => Assert.Equal(ExperimentStatus.Failed, experiment.State.Status));
    }

    [Fact]
    public async Task A_silo_on_which_different_experiments_fail_rests_for_longer_each_time()
    {
        await FailThreeOnFirst();

        _time.Advance(TimeSpan.FromMinutes(10));
        Assert.Equal("e3", await Attempt(First, Failure));
        _time.Advance(TimeSpan.FromMinutes(19));
        Assert.Null(await Attempt(First, Failure));
        _time.Advance(TimeSpan.FromMinutes(1));
        Assert.Equal("e4", await Attempt(First, Failure));
    }

    [Fact]
    public async Task A_silo_is_cleared_when_what_failed_on_it_fails_elsewhere_too()
    {
        await FailThreeOnFirst();

        Assert.Equal("e0", await Attempt(Second, Failure));

        Assert.Equal("e3", await Attempt(First, new(OutcomeKind.Finished)));
    }

    private async Task FailThreeOnFirst()
    {
        _board.Hear(Second);
        foreach (var expected in (string?[])["e0", "e1", "e2", null])
        {
            Assert.Equal(expected, await Attempt(First, Failure));
        }
    }

    private async Task<string?> Attempt(SlotOffer slot, Outcome outcome)
    {
        var lease = await _dispatcher.Acquire(slot);
        await (lease is null ? Task.CompletedTask : _dispatcher.EndAttempt(lease.Experiment, lease.Attempt, outcome));
        return lease?.Experiment;
    }
}
