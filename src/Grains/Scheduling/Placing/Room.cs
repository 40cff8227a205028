using GenoPheno.Sweeps.Planning;

namespace GenoPheno.Grains.Scheduling.Placing;

/// <summary>Whether a job fits a device's memory, and in how many pieces its batch must be taken for that.</summary>
/// <param name="noLargerSlotCanJoin">Then a job that is too large is handed out anyway, to fail with that reason rather than wait for
/// ever.</param>
internal sealed class Room(bool noLargerSlotCanJoin)
{
    /// <summary>What a worker takes of a GPU before it holds any tensor.</summary>
    private const double CudaContextBytes = 600e6;

    private const int Split = 4;
    private const int MostPiecesInAdvance = 64;

    /// <summary>The fewest that fit the whole device by estimate, and more for each time that it ran out of memory even alone.</summary>
    public static int Pieces(Ticket ticket, SlotOffer slot)
    {
        var pieces = 1;
        while (pieces < MostPiecesInAdvance && Bytes(ticket, slot, pieces) > slot.MemoryBytes)
        {
            pieces *= Split;
        }

        return pieces * (int)Math.Pow(Split, Math.Max(0, ticket.Known.OutOfMemory - 1));
    }

    public static double Bytes(Ticket ticket, SlotOffer slot) => Bytes(ticket, slot, Pieces(ticket, slot));

    /// <summary>Whether it could run there if nothing else did.</summary>
    public bool Fits(Ticket ticket, Station station) =>
        Bytes(ticket, station.Offer) <= station.Offer.MemoryBytes
        || (noLargerSlotCanJoin && (!station.IsGpu || ticket.Lanes.Exists(lane => lane.Device == DeviceChoice.Gpu)));

    /// <summary>A test of which jobs could start there now, beside those that run there or are promised to it.</summary>
    public Func<Ticket, bool> Now(Station station, Ticket? apartFrom = null)
    {
        var others = station.Running.Concat(station.Promised).Where(ticket => ticket != apartFrom).ToList();
        var free = station.Offer.MemoryBytes - others.Sum(ticket => Demand(ticket, station));
        var isExclusive = others.Exists(ticket => ticket.MustRunAloneOn(station));
        return ticket => !isExclusive && !(ticket.MustRunAloneOn(station) && others.Count > 0) && Demand(ticket, station) <= free;
    }

    /// <summary>How many such jobs the device could run at once.</summary>
    public int Abreast(Ticket ticket, Station station) =>
        ticket.MustRunAlone ? 1 : (int)Math.Clamp(station.Offer.MemoryBytes / Demand(ticket, station), 1, Math.Max(1, station.Slots.Count));

    private static double Bytes(Ticket ticket, SlotOffer slot, int pieces) =>
        ticket.Bytes(slot.Engine, pieces) + (slot.IsGpu ? CudaContextBytes : 0);

    // One that is handed out only to fail takes no room.
    private double Demand(Ticket ticket, Station station) =>
        Bytes(ticket, station.Offer) is var bytes && noLargerSlotCanJoin && bytes > station.Offer.MemoryBytes ? 0 : bytes;
}
