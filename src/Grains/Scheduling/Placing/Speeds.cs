namespace GenoPheno.Grains.Scheduling.Placing;

/// <summary>
/// How fast devices train, from their jobs' heartbeats. A GPU is slow on small steps and fast on large ones, so a job is judged
/// only by jobs with steps of its size: on the same device, or else on any of its kind, or else by assumption.
/// </summary>
internal sealed class Speeds
{
    private const double AssumedCpuSpeed = 5e10;

    /// <summary>On the low side: a job that wrongly starts on a CPU can be moved, but a CPU's idle time is lost.</summary>
    private const double AssumedGpuLead = 6;

    // Laps double in length: the first comes soon, and later ones are steady.
    private static readonly TimeSpan ShortestLap = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan LongestLap = TimeSpan.FromMinutes(2);

    private readonly Dictionary<(bool IsGpu, int StepSize), Pace> _latest = [];

    public void Hear(Ticket ticket, Station station, double share, TimeSpan now)
    {
        // An attempt's first report includes loading, and whatever its checkpoint held.
        if (share <= 0 || share == ticket.Share)
        {
            return;
        }

        ticket.Share = share;
        if (ticket.Lap is not var (started, from) || share < from)
        {
            ticket.Lap = (now, share);
        }
        else if (now - started >= ShortestLap && now - started >= (ticket.Timed < LongestLap ? ticket.Timed : LongestLap))
        {
            var pace = new Pace(ticket.Work.Operations * (share - from) / (now - started).TotalSeconds, station.Running.Count);
            (ticket.Lap, ticket.Speed, ticket.Timed) = ((now, share), pace.Speed, ticket.Timed + (now - started));
            if (ticket.Work.CanUseGpu)
            {
                station.Paces[ticket.Work.StepSize] = _latest[(station.IsGpu, ticket.Work.StepSize)] = pace;
            }
        }
    }

    /// <summary>What a running job still needs where it is.</summary>
    public double SecondsLeft(Ticket ticket, Station station) => ticket.OperationsLeft / (ticket.Speed ?? PaceOf(ticket, station).Speed);

    /// <summary>What a job would need on a device that is as busy as when it was measured.</summary>
    public double Seconds(Ticket ticket, Station station) => ticket.OperationsLeft / PaceOf(ticket, station).Speed;

    /// <summary>
    /// The least that a job may need on a GPU with its present load. Jobs may have slowed each other, so with fewer it may be faster;
    /// and one that has never been timed is given the benefit of the doubt, or it would never be.
    /// </summary>
    public double SecondsOnJoining(Ticket ticket, Station gpu) =>
        gpu.Paces.GetValueOrDefault(ticket.Work.StepSize) is { } pace
            ? Seconds(ticket, gpu) / Math.Max(1, (double)pace.Company / (gpu.Load + 1))
            : Math.Min(Seconds(ticket, gpu), SecondsLeft(ticket, ticket.Station!) / 2);

    private Pace PaceOf(Ticket ticket, Station station)
    {
        var size = ticket.Work.StepSize;
        return station.Paces.GetValueOrDefault(size)
            ?? _latest.GetValueOrDefault((station.IsGpu, size))
            ?? new Pace((station.IsGpu ? AssumedGpuLead : 1) * (_latest.GetValueOrDefault((false, size))?.Speed ?? AssumedCpuSpeed), 1);
    }
}
