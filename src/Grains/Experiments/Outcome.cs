using System.Text.Json.Serialization;

namespace GenoPheno.Grains.Experiments;

/// <summary>Sent by number.</summary>
public enum OutcomeKind
{
    Finished = 0,

    /// <summary>An error that another attempt would only repeat.</summary>
    Failed = 1,

    /// <summary>The worker died or hung.</summary>
    Crashed = 2,

    /// <summary>libtorch ran out of memory, which it may not alone, or with the batch in pieces.</summary>
    OutOfMemory = 3,

    /// <summary>Handed back in good order, as when a silo shuts down.</summary>
    Released = 4,

    /// <summary>The slot fell silent, or lost sight of the workspace.</summary>
    Lapsed = 5,

    /// <summary>No sweep wants it any more.</summary>
    Cancelled = 6,

    /// <summary>It has trained as far as its lease allowed.</summary>
    Paused = 7,
}

/// <summary>How an attempt ended.</summary>
/// <param name="Epochs">For a pause, those trained so far.</param>
[GenerateSerializer, Immutable, Alias("outcome")]
public sealed record Outcome([property: Id(0)] OutcomeKind Kind, [property: Id(1)] string? Error = null, [property: Id(2)] int Epochs = 0)
{
    /// <summary>The failure lies in the experiment itself, as when it diverges, so no other machine need try it.</summary>
    [Id(3), JsonInclude]
    internal bool IsCertain { get; init; }

    /// <summary>Added by the scheduler, which knows the silos.</summary>
    [Id(4)]
    internal bool AnotherSiloCouldTry { get; init; }

    internal bool MayBeTheMachines => Kind is OutcomeKind.Crashed or OutcomeKind.Failed && !IsCertain;

    /// <summary>The job ended by itself, and its worker is fit for another.</summary>
    public bool IsOrderly => Kind is OutcomeKind.Finished or OutcomeKind.Failed or OutcomeKind.Paused;
}
