using System.Text.Json.Serialization;

namespace GenoPheno.Sweeps.Experiments;

/// <summary>One attempt at an experiment, and the means that it has been given.</summary>
public sealed record ExperimentJob(ExperimentConfig Config, int Attempt)
{
    /// <summary>Set where the job is to analyse the finished experiment.</summary>
    public string? Analysis { get; init; }

    /// <summary>The epoch after which training pauses, for the sweep to decide whether it goes on.</summary>
    public int? PauseAt { get; init; }

    public Engine Engine { get; init; }

    /// <summary>As libtorch names it.</summary>
    public string Device { get; init; } = "cpu";

    public int Threads { get; init; } = 1;

    /// <summary>All the memory of the device. An experiment that needs more fails at once.</summary>
    public long MemoryBytes { get; init; } = long.MaxValue;

    /// <summary>Above 1, the torch engine takes each batch in this many pieces, and accumulates their gradients.</summary>
    public int BatchPieces { get; init; } = 1;

    /// <summary>Whether a user's program may be started. Only the command line of the machine that runs it can say so.</summary>
    [JsonInclude]
    internal bool AllowsCommands { get; init; }

    /// <summary>For how long such a program may do nothing at all; null for the usual.</summary>
    [JsonInclude]
    internal TimeSpan? IdleLimit { get; init; }
}
