using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Grains.Scheduling;

/// <summary>A slot, and what it can take on.</summary>
/// <param name="Silo">The silo's address, which is never used again once it has died.</param>
/// <param name="SiloName">The silo as people know it.</param>
/// <param name="Device">"cpu", or "gpu" and its index.</param>
/// <param name="MemoryBytes">Of the device; its slots share it.</param>
[GenerateSerializer, Immutable, Alias("slot-offer")]
public sealed record SlotOffer(
    [property: Id(0)] string Silo,
    [property: Id(1)] string SiloName,
    [property: Id(2)] int Index,
    [property: Id(3)] string Device,
    [property: Id(4)] Engine Engine,
    [property: Id(5)] long MemoryBytes
)
{
    public const string Cpu = "cpu";

    [Id(6)]
    internal bool AllowsCommands { get; init; }

    public bool IsGpu => Device != Cpu;

    public bool SharesDeviceWith(SlotOffer other) => Silo == other.Silo && Device == other.Device;
}

/// <summary>The right to run one attempt, for as long as it is renewed.</summary>
/// <param name="Config">The experiment's config as JSON; grains only carry it.</param>
/// <param name="BatchPieces">Above 1 where a whole batch would not fit the device's memory, or has been found not to.</param>
/// <param name="PauseAt">The epoch up to which any sweep wants it; null for all.</param>
[GenerateSerializer, Immutable, Alias("lease")]
public sealed record Lease(
    [property: Id(0)] string Experiment,
    [property: Id(1)] int Attempt,
    [property: Id(2)] string Config,
    [property: Id(3)] int BatchPieces,
    [property: Id(4)] int? PauseAt = null
)
{
    /// <summary>It has run out of memory before, so the device's idle workers must end and give theirs back.</summary>
    [Id(5)]
    internal bool IsAlone { get; init; }
}

/// <summary>Sent by number.</summary>
public enum Renewal
{
    Renewed = 0,

    /// <summary>No sweep wants the experiment: checkpoint and stop.</summary>
    Unwanted = 1,

    /// <summary>The lease has lapsed: stop at once.</summary>
    Lost = 2,

    /// <summary>A faster device waits for it: checkpoint and hand it back.</summary>
    Moved = 3,
}

/// <summary>A running experiment and how far it has come.</summary>
/// <param name="Share">From 0 to 1.</param>
[GenerateSerializer, Immutable, Alias("heartbeat")]
public sealed record Heartbeat(
    [property: Id(0)] string Experiment,
    [property: Id(1)] int Attempt,
    [property: Id(2)] double Share,
    [property: Id(3)] int Epoch,
    [property: Id(4)] double ValR2
);

/// <param name="Operations">Estimated, for the whole sweep; <paramref name="OperationsDone"/> counts running experiments in part.</param>
/// <param name="Errors">By experiment, for those that have failed.</param>
[GenerateSerializer, Immutable, Alias("sweep-progress")]
public sealed record SweepProgress(
    [property: Id(0)] int Total,
    [property: Id(1)] int Finished,
    [property: Id(2)] int Queued,
    [property: Id(3)] Heartbeat[] Running,
    [property: Id(4)] Dictionary<string, string> Errors,
    [property: Id(5)] double Operations,
    [property: Id(6)] double OperationsDone,
    [property: Id(7)] int Stopped = 0
)
{
    public bool IsIdle => Queued == 0 && Running.Length == 0;

    /// <summary>What the workspace must show, going by the jobs' outcomes.</summary>
    [Id(8)]
    internal SentTally? Tally { get; init; }

    /// <summary>Of the plan that is being run.</summary>
    [Id(9)]
    internal string? PlanStamp { get; init; }
}

/// <param name="Experiment">Null while the slot is free.</param>
[GenerateSerializer, Immutable, Alias("slot-status")]
public sealed record SlotStatus([property: Id(0)] SlotOffer Slot, [property: Id(1)] string? Experiment)
{
    /// <summary>Its device gets no work for a while, since different experiments failed on it.</summary>
    [Id(2)]
    internal bool IsSetAside { get; init; }
}

/// <summary>The slots that the queued and running jobs could use. A job that can run on either kind counts for both.</summary>
[GenerateSerializer, Immutable, Alias("demand")]
internal sealed record Demand([property: Id(0)] int Cpu, [property: Id(1)] int Gpu);

[GenerateSerializer, Immutable, Alias("cluster-status")]
public sealed record ClusterStatus(
    [property: Id(0)] SlotStatus[] Slots,
    [property: Id(1)] int Queued,
    [property: Id(2)] string? SchedulerSilo = null
);
