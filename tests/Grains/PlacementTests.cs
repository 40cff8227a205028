using GenoPheno.Grains;
using GenoPheno.Grains.Experiments;
using GenoPheno.Grains.Scheduling;
using GenoPheno.Sweeps.Experiments;
using Microsoft.Extensions.Time.Testing;

namespace GenoPheno.Tests.Grains;

public class PlacementTests
{
    private const long Gigabyte = 1_000_000_000;

    private readonly FakeTimeProvider _time = new();
    private readonly Board _board;

    public PlacementTests() => _board = new Board(new GrainSettings(), _time);

    [Fact]
    public void The_longest_experiments_start_first()
    {
        Admit("a", 0, Work("short"), Work("long", operations: 9), Work("short too"));

        Assert.Equal(["long", "short", "short too", null], Enumerable.Range(0, 4).Select(index => Reserve(Cpu(index))));
    }

    [Fact]
    public void Priority_goes_first_and_equals_share_the_slots()
    {
        Admit("a", 0, Work("a1"), Work("a2"), Work("a3"));
        Admit("b", 0, Work("b1"), Work("b2"));
        Admit("urgent", 1, Work("u1"), Work("u2"));

        Assert.Equal(["u1", "u2", "a1", "b1", "a2", "b2", "a3"], Enumerable.Range(0, 7).Select(index => Reserve(Cpu(index))));
    }

    [Fact]
    public void Experiments_share_a_GPU_within_its_memory_and_baselines_wait_for_a_CPU()
    {
        Admit("a", 0, Work("ridge", operations: 9, canUseGpu: false), Work("x", 3), Work("y", 3), Work("z", 3));

        Assert.Equal(
            ["x", "y", null, "z", null, "ridge"],
            new[] { Gpu(0), Gpu(1), Gpu(2), Gpu(3, "gpu1"), Gpu(4, "gpu1"), Cpu(5) }.Select(Reserve)
        );
    }

    [Fact]
    public void After_running_out_of_memory_an_experiment_runs_alone_and_then_in_pieces()
    {
        Admit("a", 0, Work("hungry", operations: 9), Work("x"), Work("y"));
        var state = new ExperimentState();
        void RunOutOfMemory() =>
            _board.Observe(
                "hungry",
                state = state.Start(Gpu(0), "a", 0, default).End(state.Attempt + 1, new Outcome(OutcomeKind.OutOfMemory), default)
            );
        Assert.Equal(["hungry", "x"], new[] { Gpu(0), Gpu(1) }.Select(Reserve));

        RunOutOfMemory();

        Assert.Equal(1, _board.Find("hungry")!.BatchPieces);
        Assert.Equal(["hungry", null, "y"], new[] { Gpu(2, "gpu1"), Gpu(3, "gpu1"), Gpu(0) }.Select(Reserve));
        RunOutOfMemory();
        Assert.Equal(4, _board.Find("hungry")!.BatchPieces);
    }

    [Fact]
    public void The_board_says_why_an_experiment_cannot_be_placed()
    {
        Admit("a", 0, Work("huge", 20), Work("ridge", canUseGpu: false));
        Assert.Equal("no silo offers a slot", _board.Obstacles("a")["huge"]);

        Assert.Null(Reserve(Gpu(0)));

        Assert.Equal("it needs about 20.6 GB of memory, and the largest device has 8.0 GB", _board.Obstacles("a")["huge"]);
        Assert.Contains("need a CPU slot", _board.Obstacles("a")["ridge"]);
    }

    [Fact]
    public void A_lease_lasts_as_long_as_it_is_renewed_by_its_own_attempt()
    {
        Admit("a", 0, Work("x"));
        _board.Observe("x", new ExperimentState().Start(Cpu(0), "a", lastClaim: 1, default));
        _time.Advance(TimeSpan.FromSeconds(10));
        Assert.True(_board.TryRenew(new Heartbeat("x", 2, 0, 0, 0)));
        _time.Advance(TimeSpan.FromSeconds(10));
        Assert.False(_board.HasExpired(_board.Find("x")!));

        Assert.False(_board.TryRenew(new Heartbeat("x", 1, 0, 0, 0)));
        _time.Advance(TimeSpan.FromSeconds(10));

        Assert.True(_board.HasExpired(_board.Find("x")!));
    }

    internal static Work Work(string id, double gigabytes = 0, double operations = 1, bool canUseGpu = true) =>
        new(id, () => "{}", operations, canUseGpu, (_, pieces) => gigabytes * Gigabyte / pieces);

    internal static SlotOffer Cpu(int index) => new("silo", "silo", index, SlotOffer.Cpu, Engine.Fused, 8 * Gigabyte);

    private static SlotOffer Gpu(int index, string device = "gpu0") => Cpu(index) with { Device = device, Engine = Engine.Torch };

    private void Admit(string sweep, int priority, params Work[] work) =>
        _board.Admit(new SweepWork(sweep, priority, work, new HashSet<string>(), []));

    private string? Reserve(SlotOffer slot) => _board.Reserve(slot)?.Ticket.Work.Id;
}
