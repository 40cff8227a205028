using System.Text.Json.Serialization;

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

/// <summary>Grain state stores these by number.</summary>
public enum SweepStatus
{
    /// <summary>Not running, and with work left; also the state of a sweep that was never submitted.</summary>
    Interrupted = 0,
    Running = 1,

    /// <summary>Every experiment has finished or failed.</summary>
    Finished = 2,
    Cancelled = 3,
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

/// <summary>A sweep's status.json, likewise.</summary>
public sealed record SweepRecord(SweepStatus Status, bool OnCluster)
{
    public int Format { get; init; } = 1;

    /// <summary>Its report or its tracking is still to be done.</summary>
    [JsonInclude, JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    internal bool IsOpen { get; init; }

    /// <summary>Whether a cluster that knows nothing of it should take it up.</summary>
    internal bool AwaitsCluster => OnCluster && (Status == SweepStatus.Running || (Status == SweepStatus.Finished && IsOpen));
}

public static class StatusWords
{
    /// <summary>The status as it stands in files and on the screen.</summary>
    public static string Word(this Enum status) => status.ToString().ToLowerInvariant();
}
