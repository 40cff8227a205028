using GenoPheno.Grains.Experiments;
using GenoPheno.Grains.Scheduling.Placing;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Grains.Scheduling;

/// <summary>A job's place on the <see cref="Board"/>.</summary>
/// <param name="arrival">Breaks ties, so that equal experiments run in the order of their file.</param>
internal sealed class Ticket(Work work, long arrival)
{
    private static readonly ExperimentState Unheard = new();

    private (Engine Engine, int Pieces, double Bytes) _estimate;

    public static IComparer<Ticket> LongestFirst { get; } =
        Comparer<Ticket>.Create((left, right) => (right.Work.Operations, left.Arrival).CompareTo((left.Work.Operations, right.Arrival)));

    public Work Work => work;

    public long Arrival => arrival;

    /// <summary>The sweeps that hold it, withdrawn or not.</summary>
    public List<SweepLane> Lanes { get; } = new(capacity: 1);

    public bool IsWanted => Lanes.Exists(lane => !lane.IsWithdrawn);

    /// <summary>Whether it runs, or is queued for a GPU, on behalf of a sweep that still wants it.</summary>
    public bool IsToRun => Lanes.Exists(lane => !lane.IsWithdrawn && (lane.Running.Contains(this) || lane.QueuedForAny.Contains(this)));

    /// <summary>The furthest epoch that a sweep wants it trained to; null where one wants it whole.</summary>
    public int? PauseAt =>
        Lanes.Where(lane => !lane.IsWithdrawn).Max(lane => (int?)(lane.Agenda?.PauseAt(work.Id) ?? int.MaxValue))
            is < int.MaxValue
                and var epoch
            ? epoch
            : null;

    /// <summary>The newest that its grain has been heard to say.</summary>
    public ExperimentState Known { get; set; } = Unheard;

    /// <summary>
    /// Never cancelled or stopped: such a job is queued for any sweep that wants more of it. Running includes being reserved for a slot.
    /// </summary>
    public ExperimentStatus Status { get; set; }

    public SlotOffer? Holder { get; set; }

    /// <summary>The holder's device.</summary>
    public Station? Station { get; set; }

    public Station? PromisedTo { get; private set; }

    public TimeSpan Expires { get; set; }

    public Heartbeat? Progress { get; set; }

    /// <summary>How much of it is done, as last heard in any attempt.</summary>
    public double Share { get; set; }

    /// <summary>Where the measurement of this attempt's speed began.</summary>
    public (TimeSpan At, double Share)? Lap { get; set; }

    /// <summary>This attempt's operations a second, once measured.</summary>
    public double? Speed { get; set; }

    /// <summary>For how long this attempt's speed has been measured.</summary>
    public TimeSpan Timed { get; set; }

    /// <summary>How often it has been sent to a faster device.</summary>
    public int Moves { get; set; }

    /// <summary>The addresses of the silos on which it has crashed or failed.</summary>
    public HashSet<string> FailedOn => field ??= [];

    /// <summary>On a GPU. A CPU has far more slots to leave idle, so there it gets a second try in company.</summary>
    public bool MustRunAlone => Known.OutOfMemory > 0;

    public bool MustRunAloneOn(Station station) => station.IsGpu ? MustRunAlone : Known.OutOfMemory > 1;

    /// <summary>Up to its next pause; never 0, since even a job that is all but done takes a moment.</summary>
    public double OperationsLeft => work.Operations * Math.Max(1e-6, ((double?)PauseAt / work.Epochs ?? 1) - Share);

    /// <summary>Remembered, since each placement asks it of every job that runs on the device.</summary>
    public double Bytes(Engine engine, int pieces)
    {
        if ((_estimate.Engine, _estimate.Pieces) != (engine, pieces))
        {
            _estimate = (engine, pieces, work.Bytes(engine, pieces));
        }

        return _estimate.Bytes;
    }

    public void PromiseTo(Station? station)
    {
        PromisedTo?.Promised.Remove(this);
        (PromisedTo = station)?.Promised.Add(this);
    }
}
