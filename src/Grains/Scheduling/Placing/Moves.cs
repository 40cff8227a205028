using GenoPheno.Sweeps.Planning;

namespace GenoPheno.Grains.Scheduling.Placing;

/// <summary>Which running jobs should leave their device, by their checkpoints, for a faster GPU.</summary>
/// <param name="lanes">Those that are not withdrawn.</param>
internal sealed class Moves(Survey survey, List<SweepLane> lanes)
{
    /// <summary>Stopping, starting a worker with CUDA, and loading the data again.</summary>
    private const double MovingSeconds = 60;

    private const double LeastGain = 1.1;

    public static void Send(Ticket ticket, Station gpu)
    {
        ticket.PromiseTo(gpu);
        ticket.Moves++;
    }

    public bool Pays(Ticket ticket, Station gpu) => IsMovable(ticket) && IsWorthIt(ticket, survey.Speeds.SecondsOnJoining(ticket, gpu));

    /// <summary>The job for a GPU's free slot, if any.</summary>
    /// <param name="rival">The queued job that the slot would take otherwise.</param>
    public Choice? To(Station gpu, Choice? rival)
    {
        var slowest = (
            from lane in lanes
            where rival is null || lane.Priority >= rival.Lane.Priority
            from ticket in lane.Running
            where ticket.Station != gpu && (rival is null || ticket.OperationsLeft >= rival.Ticket.OperationsLeft)
            where Pays(ticket, gpu) && survey.CouldStartNow(lane, ticket, gpu)
            select new Choice(ticket, lane)
        ).MaxBy(choice => SecondsLeft(choice.Ticket));

        // While jobs wait, one that will end where it is before the GPUs are through with them holds nothing up.
        return slowest is not null && (rival is null || SecondsLeft(slowest.Ticket) > SecondsOfQueue(rival.Ticket)) ? slowest : null;
    }

    /// <summary>
    /// The first jobs are placed before any speed is known, so the longest may be on the slowest GPU. The one that will end a sweep
    /// changes places with a shorter one on a faster GPU, if both then end sooner than it would have.
    /// </summary>
    public void Exchange(Ticket ticket)
    {
        if (ticket is not { Station: { IsGpu: true } here, Lanes: [var lane, ..] } || !IsMovable(ticket) || lane.QueuedForAny.Count > 0)
        {
            return;
        }

        bool Fits(Ticket incoming, Station gpu, Ticket outgoing) =>
            survey.Suits(lane, incoming, gpu) && survey.Room.Now(gpu, outgoing)(incoming);
        double End(Ticket other) => Math.Max(survey.Speeds.Seconds(ticket, other.Station!), survey.Speeds.Seconds(other, here));
        var partner =
            lane.Running.MaxBy(SecondsLeft) != ticket
                ? null
                : lane
                    .Running.Where(other => other.Station != here && survey.Gpus.Contains(other.Station!) && IsMovable(other))
                    .Where(other => IsWorthIt(ticket, End(other)) && Fits(ticket, other.Station!, other) && Fits(other, here, ticket))
                    .MinBy(End);
        if (partner is not null)
        {
            Send(ticket, partner.Station!);
            Send(partner, here);
        }
    }

    /// <summary>Speeds are noisy, so a job leaves a GPU only once it has been timed there, and for twice as long after each move.</summary>
    private static bool IsMovable(Ticket ticket) =>
        ticket is { Work.CanUseGpu: true, PromisedTo: null }
        && (!ticket.Station!.IsGpu || ticket.Timed.TotalSeconds >= MovingSeconds * Math.Pow(2, ticket.Moves))
        && !ticket.Lanes.Exists(lane => lane is { IsWithdrawn: false, Device: DeviceChoice.Cpu });

    private bool IsWorthIt(Ticket ticket, double secondsAfterwards) =>
        SecondsLeft(ticket) > (LeastGain * secondsAfterwards) + MovingSeconds;

    private double SecondsLeft(Ticket running) => survey.Speeds.SecondsLeft(running, running.Station!);

    private double SecondsOfQueue(Ticket typical) =>
        lanes.Where(lane => lane.Device != DeviceChoice.Cpu).Sum(lane => lane.OperationsQueuedForAny)
        / survey.Gpus.Sum(gpu => gpu.Slots.Count * typical.OperationsLeft / survey.Speeds.Seconds(typical, gpu));
}
