using System.Text.Json.Serialization;

namespace GenoPheno.Sweeps.Workspaces;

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

/// <summary>A sweep's status.json: its grain's copy of its state, so that the workspace can be read with no silo.</summary>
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
