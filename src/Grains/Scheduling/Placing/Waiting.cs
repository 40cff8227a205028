using GenoPheno.Genetics;
using GenoPheno.Sweeps.Planning;

namespace GenoPheno.Grains.Scheduling.Placing;

/// <summary>What a queued job waits for, in words for `status`.</summary>
internal static class Waiting
{
    public static string For(Survey survey, SweepLane lane, Ticket ticket)
    {
        var allowed = survey.Stations.FindAll(station => lane.Allows(ticket, station.Offer));
        if (allowed.Count == 0)
        {
            return survey.Stations.Count == 0 ? "no silo offers a slot"
                : survey.Stations.Exists(station => lane.Allows(ticket, station.IsGpu))
                    ? $"it runs a command, and no silo that could take it was started with {Models.Own.Permit.Flag}"
                : !ticket.Work.CanUseGpu ? "it needs a CPU slot, and the silos offer only GPU slots"
                : lane.Device == DeviceChoice.Gpu ? "the sweep says device: gpu, and no silo offers a working GPU"
                : "the sweep says device: cpu, and the silos offer only GPU slots";
        }

        var suitable = allowed.FindAll(station => survey.Suits(lane, ticket, station));
        if (suitable.Count == 0)
        {
            var roomiest = allowed.Select(station => station.Offer).MaxBy(slot => slot.MemoryBytes - Room.Bytes(ticket, slot))!;
            return $"it needs about {Wording.Bytes(Room.Bytes(ticket, roomiest))} of memory, and the largest device has {Wording.Bytes(roomiest.MemoryBytes)}";
        }

        var free = suitable.FindAll(station => station.Load < station.Slots.Count);
        var canUseGpu = suitable.Exists(station => station.IsGpu);
        return ticket.Known.Accuser is { } silo ? $"it waits for a slot of a second silo, after failing on {silo}: {ticket.Known.Error}"
            : ticket.MustRunAlone && canUseGpu ? "it ran out of memory, and waits to have a GPU to itself"
            : canUseGpu && free.Exists(station => !station.IsGpu && survey.HasMemoryNow(ticket, station))
                ? "it waits for a GPU, which should finish it sooner than a free CPU slot would"
            : free.Count > 0 && !free.Exists(station => survey.HasMemoryNow(ticket, station)) ? "it waits for memory that other jobs hold"
            : suitable.TrueForAll(station => station.IsGpu) ? "it waits for a free GPU slot"
            : "it waits for a free slot";
    }
}
