namespace GenoPheno.Grains.Scheduling;

/// <summary>
/// The scheduler again, as silos tell it of their devices. During a rolling upgrade it may be an older one that lacks these calls,
/// so nothing depends on their success.
/// </summary>
[Alias("fleet")]
internal interface IFleetGrain : IGrainWithIntegerKey
{
    /// <summary>Names all of a silo's slots before any asks for work, so that the first to ask does not take what suits another.</summary>
    [Alias("announce")]
    Task Announce(SlotOffer[] slots);

    /// <summary>The slot's device takes no work until it asks again, so nothing should wait for it.</summary>
    [Alias("retire")]
    Task Retire(SlotOffer slot);

    [Alias("demand")]
    Task<Demand> Demand();
}
