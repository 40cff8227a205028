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
}

/// <param name="Share">Of the whole experiment, from 0 to 1.</param>
/// <param name="Epoch">The last that has ended.</param>
public sealed record RunProgress(double Share = 0, int Epoch = 0, double ValR2 = double.NaN);

/// <summary>An error that another attempt would only repeat.</summary>
public sealed class ExperimentFailedException(string reason) : Exception(reason);

/// <summary>Training has reached <see cref="ExperimentJob.PauseAt"/>, and a checkpoint holds it.</summary>
public sealed class PausedException(int epochs) : Exception($"paused after epoch {epochs}")
{
    public int Epochs => epochs;
}
