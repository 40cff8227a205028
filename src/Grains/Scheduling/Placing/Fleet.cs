namespace GenoPheno.Grains.Scheduling.Placing;

/// <summary>The devices whose slots have been heard from, with what each is doing.</summary>
internal sealed class Fleet
{
    private readonly Dictionary<(string Silo, string Device), Station> _stations = [];

    /// <summary>A silo that has fallen silent stays for as long as it holds a lease, but offers nothing.</summary>
    public IEnumerable<Station> Offering => _stations.Values.Where(station => station.Slots.Count > 0);

    public Station this[SlotOffer slot] =>
        _stations.GetValueOrDefault((slot.Silo, slot.Device)) ?? (_stations[(slot.Silo, slot.Device)] = new Station(slot));

    /// <summary>Those that may be given work now.</summary>
    public List<Station> Working(TimeSpan now) => [.. Offering.Where(station => !IsSetAside(station, now))];

    /// <summary>
    /// The last device that can do a kind of work is never set aside: there, jobs must fail and say why, rather than wait.
    /// </summary>
    public bool IsSetAside(Station station, TimeSpan now) =>
        station.Record.IsSuspect(now) && Offering.Any(other => (station.IsGpu || !other.IsGpu) && !other.Record.IsSuspect(now));

    /// <summary>Drops slots, and the promises that can no longer be kept or are no longer needed.</summary>
    /// <param name="isGone">Gets a slot, and when it was last heard from.</param>
    public void Forget(Func<SlotOffer, TimeSpan, bool> isGone, TimeSpan now)
    {
        foreach (var (key, station) in _stations)
        {
            foreach (var (slot, heard) in station.Slots)
            {
                _ = isGone(slot, heard) && station.Slots.Remove(slot);
            }

            station
                .Promised.FindAll(ticket => station.Slots.Count == 0 || IsSetAside(station, now) || !ticket.IsToRun)
                .ForEach(ticket => ticket.PromiseTo(null));
            _ = station is { Slots.Count: 0, Running.Count: 0 } && _stations.Remove(key);
        }
    }
}
