namespace GenoPheno.Grains.Scheduling;

/// <summary>
/// The scheduler again, for the calls that only the product itself makes. During a rolling upgrade it may be an older one that
/// lacks them, so nothing depends on their success.
/// </summary>
[Alias("cluster")]
internal interface IClusterGrain : IGrainWithIntegerKey
{
    /// <summary>Names all of a silo's slots before any asks for work, so that the first to ask does not take what suits another.</summary>
    [Alias("announce")]
    Task Announce(SlotOffer[] slots);

    /// <summary>The slot's device takes no work until it asks again, so nothing should wait for it.</summary>
    [Alias("retire")]
    Task Retire(SlotOffer slot);

    /// <summary>As <see cref="ISchedulerGrain.Renew"/>, but with null for an attempt that it would have to ask a grain about.</summary>
    [Alias("renew-known")]
    Task<Renewal?[]> RenewKnown(Heartbeat[] beats);

    [Alias("demand")]
    Task<Demand> Demand();

    /// <summary>
    /// Waits until the scheduler's silo sees the plan that a client has just stored, and tries writing where the sweep will.
    /// </summary>
    /// <returns>What stands in the way, with its remedy; null if nothing does.</returns>
    [Alias("vet"), ResponseTimeout("00:03:00")]
    Task<string?> Vet(string sweep, string planStamp);
}
