using GenoPheno.Genetics;

namespace GenoPheno.Grains.Scheduling;

/// <summary>Who runs next, and where.</summary>
/// <param name="noLargerSlotCanJoin">Then an experiment that is too large is handed out anyway, to fail with that reason rather than wait for ever.</param>
internal sealed class Placement(bool noLargerSlotCanJoin)
{
    /// <summary>What a worker takes of a GPU before it holds any tensor.</summary>
    private const double CudaContextBytes = 600e6;

    /// <summary>Higher priority first; then the sweep with the fewest slots; within a sweep, the longest experiment that fits.</summary>
    public (Ticket Ticket, SweepLane Lane)? Choose(SlotOffer slot, IEnumerable<SweepLane> lanes, IEnumerable<Ticket> running)
    {
        var neighbours = running.Where(ticket => ticket.Holder!.SharesDeviceWith(slot)).ToList();
        if (slot.IsGpu && neighbours.Exists(MustRunAlone))
        {
            return null;
        }

        var free = slot.MemoryBytes - neighbours.Sum(ticket => Demand(ticket, slot));
        foreach (var lane in lanes.Where(lane => !lane.IsWithdrawn).OrderBy(lane => (-lane.Priority, lane.Running.Count, lane.LastServed)))
        {
            var fitting = lane.Queued.FirstOrDefault(ticket =>
                Suits(ticket, slot) && Demand(ticket, slot) <= free && !(slot.IsGpu && MustRunAlone(ticket) && neighbours.Count > 0)
            );
            if (fitting is not null)
            {
                return (fitting, lane);
            }
        }

        return null;
    }

    /// <summary>Why no slot could take a queued experiment even if it were free; null where one could.</summary>
    public string? Obstacle(Ticket ticket, IReadOnlyCollection<SlotOffer> slots)
    {
        var suitable = slots.Where(slot => Suits(ticket, slot)).ToList();
        if (suitable.Count == 0)
        {
            return slots.Count == 0 ? "no silo offers a slot" : "baselines need a CPU slot, and the silos offer only GPU slots";
        }

        var roomiest = suitable.MaxBy(slot => slot.MemoryBytes - Demand(ticket, slot))!;
        return Demand(ticket, roomiest) <= roomiest.MemoryBytes
            ? null
            : $"it needs about {Wording.Bytes(Demand(ticket, roomiest))} of memory, and the largest device has {Wording.Bytes(roomiest.MemoryBytes)}";
    }

    private static bool Suits(Ticket ticket, SlotOffer slot) => !slot.IsGpu || ticket.Work.CanUseGpu;

    private static bool MustRunAlone(Ticket ticket) => ticket.Known.OutOfMemory > 0;

    private double Demand(Ticket ticket, SlotOffer slot)
    {
        var bytes = ticket.Work.Bytes(slot.Engine, ticket.BatchPieces) + (slot.IsGpu ? CudaContextBytes : 0);
        return noLargerSlotCanJoin && bytes > slot.MemoryBytes && !slot.IsGpu ? 0 : bytes;
    }
}
