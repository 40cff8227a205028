using GenoPheno.Grains.Scheduling.Placing;
using GenoPheno.Models;

namespace GenoPheno.Grains.Scheduling;

/// <summary>Counts what is on the board, for `status` and for autoscalers.</summary>
internal static class Census
{
    public static ClusterStatus Status(Fleet fleet, IEnumerable<SweepLane> lanes, TimeSpan now)
    {
        var slots =
            from station in fleet.Offering
            let work = station.Running.ToLookup(ticket => ticket.Holder, ticket => ticket.Work.Id)
            let isSetAside = fleet.IsSetAside(station, now)
            from slot in station.Slots.Keys
            select new SlotStatus(slot, work[slot].FirstOrDefault()) { IsSetAside = isSetAside };
        return new ClusterStatus(
            [.. slots.OrderBy(status => status.Slot.SiloName, StringComparer.Ordinal).ThenBy(status => status.Slot.Index)],
            lanes.Where(lane => !lane.IsWithdrawn).SelectMany(lane => lane.Queued).Distinct().Count()
        );
    }

    public static Demand Demand(IEnumerable<SweepLane> lanes)
    {
        var open = lanes.Where(lane => !lane.IsWithdrawn).ToList();

        // A search's next trials are proposed only when a slot asks, but they want one all the same.
        int Count(bool isGpu) =>
            open.SelectMany(lane => lane.Queued.Concat(lane.Running).Where(ticket => lane.Allows(ticket, isGpu))).Distinct().Count()
            + open.Sum(lane => lane.Agenda?.UnproposedOf(model => lane.Allows(model.Has(Abilities.Gpu), isGpu)) ?? 0);
        return new Demand(Count(isGpu: false), Count(isGpu: true));
    }
}
