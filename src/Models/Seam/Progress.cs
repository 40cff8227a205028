namespace GenoPheno.Sweeps.Experiments;

public enum Engine
{
    Fused,
    Torch,
}

/// <param name="Share">Of the whole experiment, from 0 to 1.</param>
/// <param name="Epoch">The last that has ended.</param>
public sealed record RunProgress(double Share = 0, int Epoch = 0, double ValR2 = double.NaN);

/// <summary>An error that another attempt would only repeat.</summary>
public sealed class ExperimentFailedException(string reason) : Exception(reason);

/// <summary>Training has reached the epoch at which it was to pause, and a checkpoint holds it.</summary>
public sealed class PausedException(int epochs) : Exception($"paused after epoch {epochs}")
{
    public int Epochs => epochs;
}
