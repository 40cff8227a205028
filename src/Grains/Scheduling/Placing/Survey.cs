namespace GenoPheno.Grains.Scheduling.Placing;

/// <summary>The devices that may be given work at one moment, and what can be asked about a job and any of them.</summary>
internal sealed class Survey(List<Station> stations, Room room, Speeds speeds)
{
    private readonly Dictionary<Station, Func<Ticket, bool>> _roomNow = [];

    public List<Station> Stations => stations;

    public List<Station> Gpus { get; } = stations.FindAll(station => station.IsGpu);

    public Room Room => room;

    public Speeds Speeds => speeds;

    /// <summary>
    /// Whether it could run there if the device were free. One that a silo has failed is kept from that silo while another could try.
    /// </summary>
    public bool Suits(SweepLane lane, Ticket ticket, Station station) =>
        lane.Allows(ticket, station.Offer)
        && room.Fits(ticket, station)
        && !(ticket.Known.Accuser == station.Offer.SiloName && CouldRunApartFrom(station.Offer.SiloName, ticket));

    public bool CouldRunApartFrom(string siloName, Ticket ticket) =>
        stations.Exists(station =>
            station.Offer.SiloName != siloName
            && room.Fits(ticket, station)
            && ticket.Lanes.Exists(lane => !lane.IsWithdrawn && lane.Allows(ticket, station.Offer))
        );

    public bool HasMemoryNow(Ticket ticket, Station station) =>
        (_roomNow.GetValueOrDefault(station) ?? (_roomNow[station] = room.Now(station)))(ticket);

    public bool CouldStartNow(SweepLane lane, Ticket ticket, Station station) =>
        station.Load < station.Slots.Count && Suits(lane, ticket, station) && HasMemoryNow(ticket, station);

    /// <summary>For each job that runs there or is on its way, the seconds until it ends.</summary>
    public IEnumerable<double> Endings(Station station) =>
        station
            .Running.Select(ticket => speeds.SecondsLeft(ticket, station))
            .Concat(station.Promised.Select(ticket => speeds.Seconds(ticket, station)));
}
