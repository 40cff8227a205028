namespace GenoPheno.Silo.Slots;

public sealed record SlotTiming
{
    public TimeSpan RenewEvery { get; init; } = TimeSpan.FromMilliseconds(500);

    /// <summary>How long a worker may give no sign of life before it counts as hung.</summary>
    public TimeSpan SilenceLimit { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>How long a live worker may spend on one step. The largest models need a minute or so.</summary>
    public TimeSpan StallLimit { get; init; } = TimeSpan.FromMinutes(15);

    /// <summary>How long a user's program may do nothing at all; null for the usual.</summary>
    internal TimeSpan? IdleLimit { get; init; }

    /// <summary>How long a worker has to checkpoint before it is killed.</summary>
    public TimeSpan StopGrace { get; init; } = TimeSpan.FromSeconds(5);
}
