using GenoPheno.Genetics;
using GenoPheno.Grains;
using GenoPheno.Grains.Experiments;
using GenoPheno.Grains.Scheduling;
using GenoPheno.Sweeps.Experiments;
using Microsoft.Extensions.Time.Testing;

namespace GenoPheno.Tests.Grains;

/// <summary>
/// A made-up cluster and sweep, run by the real dispatcher on a fake clock. The scheduler is told no speed: it sees operations and
/// heartbeats. Jobs that share a GPU do not slow each other here.
/// </summary>
internal sealed class MixedCluster
{
    private const double Hour = 3600;
    private const double Week = 7 * 24 * Hour;
    private const double StartSeconds = 5;
    private const double LostByMoving = 30;

    private readonly List<SimulatedSlot> _slots = [];
    private readonly Dictionary<string, SimulatedJob> _jobs = [];
    private double _now;

    public MixedCluster(int seed)
    {
        var random = new SeededRandom(seed, "mixed cluster");
        double Between(double least, double most) => least * Math.Pow(most / least, random.NextDouble());
        var core = Between(2e10, 2e11);
        var weeks = random.Next(13);
        foreach (var index in Enumerable.Range(0, weeks + 1 + random.Next(80)))
        {
            var coreSeconds = index < weeks ? Between(Week / 2, 2 * Week) : Between(60, 6 * Hour);
            _jobs[$"e{index}"] = new SimulatedJob(coreSeconds * core, CanUseGpu: index < weeks || random.Next(5) > 0);
        }

        Add("cpu", "cpu", 2 + random.Next(15), core, joins: 0);
        var (gpus, slotsPerGpu, lead, isMixed) = (1 + random.Next(4), 1 << random.Next(3), Between(3, 50), random.Next(2) == 0);
        var late = random.Next(2) == 0 ? Between(60, Week / 2) : 0;
        foreach (var gpu in Enumerable.Range(0, gpus))
        {
            Add($"node{gpu}", "gpu0", slotsPerGpu, core * (isMixed ? Between(3, 50) : lead), joins: gpu == 0 ? late : 0);
        }
    }

    /// <summary>The longest that a job with over an hour to go stayed on a CPU while a GPU had nothing to do.</summary>
    public double LongestNeglect { get; private set; }

    public int Moves { get; private set; }

    /// <summary>Longest job first, each to the slot on which it would end first, with every duration and arrival known.</summary>
    public double GreedySeconds()
    {
        var free = _slots.ToDictionary(slot => slot, slot => slot.Joins);
        var last = 0.0;
        foreach (var job in _jobs.Values.OrderByDescending(job => job.Operations))
        {
            double End(SimulatedSlot slot) => free[slot] + StartSeconds + (job.Operations / slot.Speed);
            var best = _slots.Where(slot => job.CanUseGpu || !slot.Offer.IsGpu).MinBy(End)!;
            last = Math.Max(last, free[best] = End(best));
        }

        return last;
    }

    public async Task<double> Run()
    {
        var (time, experiments) = (new FakeTimeProvider(), _jobs.Keys.ToDictionary(id => id, _ => new LocalExperiment()));
        var board = new Board(new GrainSettings(), time);
        var dispatcher = new Dispatcher(board, id => experiments[id], _ => SiloFate.Alive);
        var work = _jobs.Select(job => PlacementTests.Work(job.Key, 0, job.Value.Operations, job.Value.CanUseGpu));
        await dispatcher.Admit(new SweepWork("a", 0, [.. work], new HashSet<string>(), []), retry: false);
        for (var (quiet, neglect) = (0, 0.0); ; quiet++)
        {
            var present = _slots.FindAll(slot => slot.Joins <= _now);
            present.ForEach(slot => board.Hear(slot.Offer));

            // A GPU that asks may get nothing, and yet set off a move, which the next heartbeat hears of.
            while (await Report(dispatcher, present) | await Ask(dispatcher, present) | await Report(dispatcher, present))
            {
                quiet = 0;
            }

            if (board.Lane("a")!.Progress().IsIdle)
            {
                return _now;
            }

            // Heartbeats come close together after a change, and ever less often while nothing happens.
            var step = _slots.Select(UntilNextEvent).Append(4 * Math.Pow(4, Math.Max(0, quiet - 3))).Min();
            LongestNeglect = Math.Max(LongestNeglect, neglect = IsNeglecting(present) ? neglect + step : 0);
            present.ForEach(slot => Work(slot, step));
            _now += step;
            time.Advance(TimeSpan.FromSeconds(step));
            Assert.True(_now < 100 * Week, "The sweep never ends.");
        }
    }

    private void Add(string silo, string device, int slots, double speed, double joins) =>
        _slots.AddRange(
            Enumerable
                .Range(0, slots)
                .Select(index => new SimulatedSlot(new SlotOffer(silo, silo, index, device, Engine.Fused, 1L << 40), speed, joins))
        );

    private async Task<bool> Ask(Dispatcher dispatcher, List<SimulatedSlot> slots)
    {
        var hasChanged = false;

        // A device's free slots would all get the same answer.
        foreach (var slot in slots.Where(slot => slot.Lease is null).DistinctBy(slot => slot.Offer.Silo))
        {
            (slot.Lease, slot.TrainsFrom) = (await dispatcher.Acquire(slot.Offer), _now + StartSeconds);
            hasChanged |= slot.Lease is not null;
        }

        return hasChanged;
    }

    private async Task<bool> Report(Dispatcher dispatcher, List<SimulatedSlot> slots)
    {
        var hasChanged = false;
        foreach (var (slot, lease) in slots.Where(slot => slot.Lease is not null).Select(slot => (slot, slot.Lease!)))
        {
            var job = _jobs[lease.Experiment];
            var isDone = SecondsLeft(slot) < 1e-3;
            var share = _now > slot.TrainsFrom ? job.Done / job.Operations : 0;
            if (isDone || await dispatcher.Renew(new Heartbeat(lease.Experiment, lease.Attempt, share, 0, 0)) == Renewal.Moved)
            {
                await dispatcher.EndAttempt(
                    lease.Experiment,
                    lease.Attempt,
                    new Outcome(isDone ? OutcomeKind.Finished : OutcomeKind.Released)
                );
                (job.Done, slot.Lease, hasChanged) = (Math.Max(0, job.Done - (LostByMoving * slot.Speed)), null, true);
                Assert.True((Moves += isDone ? 0 : 1) < 10 * _jobs.Count, "Jobs go back and forth.");
            }
        }

        return hasChanged;
    }

    private double SecondsLeft(SimulatedSlot slot) =>
        (_jobs[slot.Lease!.Experiment].Operations - _jobs[slot.Lease.Experiment].Done) / slot.Speed;

    private double UntilNextEvent(SimulatedSlot slot) =>
        slot.Joins > _now ? Math.Max(1e-3, slot.Joins - _now)
        : slot.Lease is null ? double.MaxValue
        : Math.Max(0, slot.TrainsFrom - _now) + SecondsLeft(slot);

    private void Work(SimulatedSlot slot, double seconds)
    {
        if (slot.Lease is { } lease)
        {
            _jobs[lease.Experiment].Done += slot.Speed * Math.Clamp(_now + seconds - slot.TrainsFrom, 0, seconds);
        }
    }

    private bool IsNeglecting(List<SimulatedSlot> slots) =>
        slots.Exists(slot => slot is { Offer.IsGpu: true, Lease: null })
        && slots.Exists(slot =>
            slot is { Offer.IsGpu: false, Lease: { } lease } && _jobs[lease.Experiment].CanUseGpu && SecondsLeft(slot) > Hour
        );

    private sealed record SimulatedJob(double Operations, bool CanUseGpu)
    {
        public double Done { get; set; }
    }

    private sealed class SimulatedSlot(SlotOffer offer, double speed, double joins)
    {
        public SlotOffer Offer => offer;

        public double Speed => speed;

        public double Joins => joins;

        public Lease? Lease { get; set; }

        public double TrainsFrom { get; set; }
    }
}
