using GenoPheno.Grains;
using GenoPheno.Grains.Experiments;
using GenoPheno.Grains.Scheduling;
using GenoPheno.Grains.Scheduling.Placing;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Planning;
using Microsoft.Extensions.Time.Testing;

namespace GenoPheno.Tests.Grains;

public class PlacementTests
{
    private const long Gigabyte = 1_000_000_000;

    /// <summary>On a core of the speed that the scheduler assumes.</summary>
    private const double Hour = 3600 * 5e10;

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
    public void The_least_busy_GPU_goes_first_and_any_free_GPU_before_a_CPU()
    {
        SlotOffer[] slots = [Cpu(16), .. Enumerable.Range(0, 16).Select(index => Gpu(index, $"gpu{index / 4}"))];
        Array.ForEach(slots, _board.Hear);
        Admit("a", 0, [.. Enumerable.Range(0, 4).Select(index => Work($"e{index}"))]);

        var taken = slots.Where(slot => Reserve(slot) is not null).Select(slot => slot.Device);

        Assert.Equal(["gpu0", "gpu1", "gpu2", "gpu3"], taken);
    }

    [Fact]
    public void A_CPU_takes_only_what_it_would_finish_before_the_GPUs()
    {
        Admit("a", 0, Work("first", operations: 100 * Hour), Work("long", operations: 90 * Hour), Work("short", operations: Hour));
        Assert.Equal("first", Reserve(Gpu(0)));

        Assert.Equal(["short", null], new[] { Cpu(1), Cpu(2) }.Select(Reserve));
        Assert.Contains("waits for a GPU, which should finish it sooner", _board.Obstacles("a")["long"]);
    }

    [Fact]
    public void A_GPU_that_is_measured_to_be_slow_is_not_waited_for()
    {
        Admit("a", 0, Work("first", operations: 100 * Hour), Work("long", operations: 90 * Hour));
        Start("first", Gpu(0));
        Assert.Null(Reserve(Cpu(1)));

        // A thousandth in six minutes is the speed of a core.
        _board.TryRenew(new Heartbeat("first", 1, 0.001, 0, 0));
        _time.Advance(TimeSpan.FromMinutes(6));
        _board.TryRenew(new Heartbeat("first", 1, 0.002, 0, 0));

        Assert.Equal("long", Reserve(Cpu(1)));
    }

    [Fact]
    public void A_long_experiment_moves_to_an_idle_GPU_and_a_short_one_stays()
    {
        Admit("a", 0, Work("long", operations: Hour), Work("short", operations: Hour / 100));
        var state = Start("long", Cpu(0));
        Start("short", Cpu(1));

        Assert.Equal([null, null], new[] { Gpu(2), Gpu(3) }.Select(Reserve));

        Assert.Null(_board.Find("short")!.PromisedTo);
        Assert.NotNull(_board.Find("long")!.PromisedTo);
        _board.Observe("long", state.End(1, new Outcome(OutcomeKind.Released), default));
        Assert.Equal([null, "long"], new[] { Cpu(0), Gpu(3) }.Select(Reserve));
    }

    [Fact]
    public void A_job_that_was_promised_to_a_GPU_that_has_gone_is_free_again()
    {
        Admit("a", 0, Work("long", operations: Hour));
        var state = Start("long", Cpu(0));
        Reserve(Gpu(1));
        _board.Observe("long", state.End(1, new Outcome(OutcomeKind.Released), default));

        _board.ForgetSlots(slot => slot.IsGpu);

        Assert.Equal("long", Reserve(Cpu(0)));
    }

    [Theory]
    [InlineData("Gpu", "ridge", null, "x", 1, 2)]
    [InlineData("Cpu", "x", "y", null, 3, 0)]
    [InlineData("Auto", "ridge", null, "x", 3, 2)]
    public void A_sweeps_device_overrides_the_rest(string device, string first, string? second, string? onGpu, int cpus, int gpus)
    {
        _board.Hear(Gpu(2));
        Work[] jobs = [Work("x", operations: 3 * Hour), Work("y", operations: 2 * Hour), Work("ridge", canUseGpu: false)];
        _board.Admit(new SweepWork("a", 0, jobs, new HashSet<string>(), []) { Device = Enum.Parse<DeviceChoice>(device) });

        Assert.Equal([first, second, onGpu], new[] { Cpu(0), Cpu(1), Gpu(2) }.Select(Reserve));
        Assert.Equal(new Demand(cpus, gpus), _board.Demand());
    }

    [Fact]
    public void A_batch_is_split_in_advance_to_fit_but_a_GPU_that_takes_it_whole_goes_first()
    {
        var large = Gpu(2, "gpu1") with { MemoryBytes = 80 * Gigabyte };
        Array.ForEach([Cpu(0), Gpu(1), large], _board.Hear);
        Admit("a", 0, Work("x", 20, Hour), Work("y", 20, Hour));

        Assert.Equal([null, null, "x", "y"], new[] { Cpu(0), Gpu(1), large, Gpu(1) }.Select(Reserve));
        Assert.Equal((1, 4), (Room.Pieces(_board.Find("x")!, large), Room.Pieces(_board.Find("y")!, Gpu(1))));
    }

    [Fact]
    public void After_running_out_of_memory_an_experiment_gets_a_GPU_to_itself_and_then_runs_in_pieces()
    {
        Admit("a", 0, Work("hungry", operations: 9), Work("x"), Work("y"));
        var (hungry, x) = (Start("hungry", Gpu(0)), Start("x", Gpu(1)));
        void RunOutOfMemory() =>
            _board.Observe("hungry", hungry = hungry.End(hungry.Attempt, new Outcome(OutcomeKind.OutOfMemory), default));

        RunOutOfMemory();

        Assert.Null(Reserve(Gpu(0)));
        Assert.Contains("waits to have a GPU to itself", _board.Obstacles("a")["hungry"]);
        _board.Observe("x", x.End(1, new Outcome(OutcomeKind.Finished), default));
        Assert.Equal(["hungry", null, "y"], new[] { Gpu(1), Gpu(0), Gpu(2, "gpu1") }.Select(Reserve));
        Assert.Equal(1, Room.Pieces(_board.Find("hungry")!, Gpu(1)));
        hungry = hungry.Start(Gpu(1), "a", 0, default);
        RunOutOfMemory();
        Assert.Equal(4, Room.Pieces(_board.Find("hungry")!, Gpu(1)));
    }

    [Fact]
    public void The_board_says_why_an_experiment_cannot_be_placed()
    {
        Admit("a", 0, Work("huge", 640), Work("ridge", canUseGpu: false));
        Assert.Equal("no silo offers a slot", _board.Obstacles("a")["huge"]);

        Assert.Null(Reserve(Gpu(0)));

        Assert.Equal("it needs about 10.6 GB of memory, and the largest device has 8.0 GB", _board.Obstacles("a")["huge"]);
        Assert.Contains("needs a CPU slot", _board.Obstacles("a")["ridge"]);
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

    internal static SlotOffer Gpu(int index, string device = "gpu0") => Cpu(index) with { Device = device, Engine = Engine.Torch };

    private void Admit(string sweep, int priority, params Work[] work) =>
        _board.Admit(new SweepWork(sweep, priority, work, new HashSet<string>(), []));

    private ExperimentState Start(string expected, SlotOffer slot)
    {
        Assert.Equal(expected, Reserve(slot));
        var state = new ExperimentState().Start(slot, "a", 0, default);
        _board.Observe(expected, state);
        return state;
    }

    private string? Reserve(SlotOffer slot) => _board.Reserve(slot)?.Ticket.Work.Id;
}
