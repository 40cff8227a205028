namespace GenoPheno.Grains.Scheduling.Placing;

/// <summary>One silo's CPU, or one of its GPUs, as the scheduler sees it.</summary>
/// <param name="offer">Any of its slots; they differ only in their index.</param>
internal sealed class Station(SlotOffer offer)
{
    public SlotOffer Offer => offer;

    public bool IsGpu => offer.IsGpu;

    /// <summary>With the time at which each was last heard from.</summary>
    public Dictionary<SlotOffer, TimeSpan> Slots { get; } = [];

    public HashSet<Ticket> Running { get; } = [];

    /// <summary>Jobs that it keeps room for: one on its way from a slower device, or one that waits to have it alone.</summary>
    public List<Ticket> Promised { get; } = [];

    public TrackRecord Record { get; } = new();

    /// <summary>By <see cref="Work.StepSize"/>.</summary>
    public Dictionary<int, Pace> Paces { get; } = [];

    public int Load => Running.Count + Promised.Count;

    public bool IsExclusive => IsGpu && Running.Concat(Promised).Any(ticket => ticket.MustRunAlone);
}

/// <param name="Speed">One job's operations a second.</param>
/// <param name="Company">The jobs that the device was running then, that one included.</param>
internal sealed record Pace(double Speed, int Company);
