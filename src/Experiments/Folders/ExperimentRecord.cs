namespace GenoPheno.Sweeps.Workspaces;

/// <summary>Grain state stores these by number.</summary>
public enum ExperimentStatus
{
    Queued = 0,
    Running = 1,
    Finished = 2,
    Failed = 3,
    Cancelled = 4,

    /// <summary>Paused at a rung of early stopping. To a sweep that does not stop early, it is queued.</summary>
    Stopped = 5,
}

/// <summary>An experiment's status.json: its grain's copy of its state, so that the workspace can be read with no silo.</summary>
public sealed record ExperimentRecord(ExperimentStatus Status, int Attempt)
{
    public int Format { get; init; } = 1;

    public string? Error { get; init; }

    public string? Silo { get; init; }

    public string? Device { get; init; }

    public string? Engine { get; init; }

    /// <summary>The sweep on whose behalf it ran.</summary>
    public string? Sweep { get; init; }

    public DateTimeOffset? Started { get; init; }

    public DateTimeOffset? Ended { get; init; }
}
