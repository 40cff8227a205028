using GenoPheno.Grains.Experiments;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Grains.Scheduling;

/// <summary>A job's place on the <see cref="Board"/>.</summary>
/// <param name="arrival">Breaks ties, so that equal experiments run in the order of their file.</param>
internal sealed class Ticket(Work work, long arrival)
{
    public static IComparer<Ticket> LongestFirst { get; } =
        Comparer<Ticket>.Create((left, right) => (right.Work.Operations, left.Arrival).CompareTo((left.Work.Operations, right.Arrival)));

    public Work Work => work;

    public long Arrival => arrival;

    /// <summary>The sweeps that hold it, withdrawn or not.</summary>
    public List<SweepLane> Lanes { get; } = [];

    public bool IsWanted => Lanes.Exists(lane => !lane.IsWithdrawn);

    /// <summary>The furthest epoch that a sweep wants it trained to; null where one wants it whole.</summary>
    public int? PauseAt =>
        Lanes.Where(lane => !lane.IsWithdrawn).Max(lane => (int?)(lane.Agenda?.PauseAt(work.Id) ?? int.MaxValue))
            is < int.MaxValue
                and var epoch
            ? epoch
            : null;

    /// <summary>The newest that its grain has been heard to say.</summary>
    public ExperimentState Known { get; set; } = new();

    /// <summary>Never cancelled or stopped: such a job is queued for any sweep that wants more of it. Running includes being reserved for a slot.</summary>
    public ExperimentStatus Status { get; set; }

    public SlotOffer? Holder { get; set; }

    public TimeSpan Expires { get; set; }

    public Heartbeat? Progress { get; set; }

    public int BatchPieces => 1 << (2 * Math.Max(0, Known.OutOfMemory - 1));
}
