using GenoPheno.Sweeps.Planning;

namespace GenoPheno.Grains.Scheduling.Placing;

/// <summary>
/// What a free slot runs next. Higher priority goes first; then the sweep with the fewest slots; within a sweep, the longest job.
/// A slot passes over a job that is better off on another device, whose own slots will come for it.
/// </summary>
internal sealed class Placement(Survey survey, IEnumerable<SweepLane> lanes)
{
    private readonly List<SweepLane> _lanes =
    [
        .. lanes.Where(lane => !lane.IsWithdrawn).OrderBy(lane => (-lane.Priority, lane.Running.Count, lane.LastServed)),
    ];

    /// <summary>Whether a job was left to a GPU that could start it at once, so that the slot should ask again when that has.</summary>
    public bool HasDeferred { get; private set; }

    public Moves Moves => field ??= new Moves(survey, _lanes);

    public Choice? Choose(Station station) => station.IsGpu ? ForGpu(station) : ForCpu(station);

    /// <summary>A job that a GPU could run is taken only if no GPU is free for it, and the CPU would be done with it first.</summary>
    private Choice? ForCpu(Station cpu)
    {
        var forecast = new GpuForecast(survey);
        foreach (var lane in _lanes)
        {
            bool CanStart(Ticket ticket) => survey.Suits(lane, ticket, cpu) && survey.HasMemoryNow(ticket, cpu);
            bool IsSoonerHere(Ticket ticket)
            {
                var booking = forecast.Book(lane, ticket);
                HasDeferred |= booking?.Start == 0;
                return booking is not var (start, end) || (start > 0 && survey.Speeds.Seconds(ticket, cpu) <= end);
            }

            var portable = lane.Device == DeviceChoice.Gpu ? [] : lane.QueuedForAny.Where(ticket => ticket.PromisedTo is null);

            // Beside GPUs, the jobs that have nowhere else to go come first.
            var bound = lane.QueuedForCpu.FirstOrDefault(CanStart);
            var other =
                bound is null || survey.Gpus.Count == 0 || lane.Device == DeviceChoice.Cpu
                    ? portable.FirstOrDefault(ticket => IsSoonerHere(ticket) && CanStart(ticket))
                    : null;
            if (new[] { bound, other }.OfType<Ticket>().Min(Ticket.LongestFirst) is { } chosen)
            {
                return new Choice(chosen, lane);
            }
        }

        return null;
    }

    private Choice? ForGpu(Station gpu)
    {
        foreach (var promised in gpu.Promised.Where(ticket => survey.Room.Now(gpu, apartFrom: ticket)(ticket)))
        {
            if (_lanes.Find(lane => lane.QueuedForAny.Contains(promised)) is { } lane)
            {
                return new Choice(promised, lane);
            }
        }

        if (gpu.IsExclusive || gpu.Load >= gpu.Slots.Count)
        {
            return null;
        }

        var next = NextInQueue(gpu);
        if (next is null && gpu.IsExclusive)
        {
            return null;
        }

        var mover = Moves.To(gpu, rival: next);
        if (mover is null ? next is not null && HasBetterGpu(next, gpu) : HasBetterGpu(mover, gpu))
        {
            HasDeferred = true;
            return null;
        }

        if (mover is null)
        {
            return next;
        }

        Moves.Send(mover.Ticket, gpu);
        return null;
    }

    /// <summary>
    /// On the way, each job that must run alone is promised the GPU that will be empty first, which is then not refilled.
    /// </summary>
    private Choice? NextInQueue(Station gpu)
    {
        foreach (var lane in _lanes.Where(lane => lane.Device != DeviceChoice.Cpu))
        {
            foreach (var ticket in lane.QueuedForAny.Where(ticket => survey.Suits(lane, ticket, gpu)))
            {
                var isFree = ticket.PromisedTo is null || (ticket.MustRunAlone && ticket.PromisedTo.Running.Count > 0);
                if (isFree && survey.HasMemoryNow(ticket, gpu))
                {
                    return new Choice(ticket, lane);
                }

                if (ticket is { MustRunAlone: true, PromisedTo: null })
                {
                    ticket.PromiseTo(
                        survey
                            .Gpus.Where(other => !other.IsExclusive && survey.Suits(lane, ticket, other))
                            .MinBy(other => survey.Endings(other).DefaultIfEmpty().Max())
                    );
                    HasDeferred = true;
                    if (gpu.IsExclusive)
                    {
                        return null;
                    }
                }
            }
        }

        return null;
    }

    /// <summary>The least busy first; of equals, the one that takes the batch in the fewest pieces.</summary>
    private bool HasBetterGpu(Choice choice, Station gpu)
    {
        (int Load, int Pieces) Rank(Station station) => (station.Load, Room.Pieces(choice.Ticket, station.Offer));
        var rank = Rank(gpu);
        return survey.Gpus.Exists(other =>
            other.Load <= gpu.Load
            && Rank(other).CompareTo(rank) < 0
            && !other.IsExclusive
            && survey.CouldStartNow(choice.Lane, choice.Ticket, other)
            && (choice.Ticket.Station is null || Moves.Pays(choice.Ticket, other))
        );
    }
}

/// <param name="Lane">The sweep on whose behalf it is to run.</param>
internal sealed record Choice(Ticket Ticket, SweepLane Lane);
