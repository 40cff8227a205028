using GenoPheno.Sweeps.Planning;

namespace GenoPheno.Grains.Scheduling.Placing;

/// <summary>Which running job, if any, should leave a slower device by its checkpoint, for a GPU that has a free slot.</summary>
internal sealed class Moves(Survey survey, List<SweepLane> lanes)
{
    /// <summary>Stopping, starting a worker with CUDA, and loading the data again.</summary>
    private const double MovingSeconds = 60;

    /// <summary>Speeds are noisy, and a job must not go back and forth.</summary>
    private const double LeastGain = 1.5;

    public static bool Pays(Survey survey, Ticket ticket, Station gpu) =>
        survey.Speeds.SecondsLeft(ticket, ticket.Station!) > (LeastGain * survey.Speeds.SecondsOnJoining(ticket, gpu)) + MovingSeconds;

    /// <param name="rival">The queued job that the slot would take otherwise.</param>
    public Choice? To(Station gpu, Choice? rival)
    {
        var slowest = (
            from lane in lanes
            where rival is null || lane.Priority >= rival.Lane.Priority
            from ticket in lane.Running
            where ticket is { Work.CanUseGpu: true, PromisedTo: null } && ticket.Station != gpu
            where rival is null || ticket.OperationsLeft >= rival.Ticket.OperationsLeft
            where Pays(survey, ticket, gpu) && !ticket.Lanes.Exists(other => other is { IsWithdrawn: false, Device: DeviceChoice.Cpu })
            where survey.CouldStartNow(lane, ticket, gpu)
            select new Choice(ticket, lane)
        ).MaxBy(choice => SecondsLeft(choice.Ticket));

        // While jobs wait, one that will end where it is before the GPUs are through with them holds nothing up.
        return slowest is not null && (rival is null || SecondsLeft(slowest.Ticket) > SecondsOfQueue(rival.Ticket)) ? slowest : null;
    }

    private double SecondsLeft(Ticket running) => survey.Speeds.SecondsLeft(running, running.Station!);

    private double SecondsOfQueue(Ticket typical) =>
        lanes.Where(lane => lane.Device != DeviceChoice.Cpu).Sum(lane => lane.OperationsQueuedForAny)
        / survey.Gpus.Sum(gpu => gpu.Slots.Count * typical.OperationsLeft / survey.Speeds.Seconds(typical, gpu));
}
