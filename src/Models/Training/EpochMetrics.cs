namespace GenoPheno.Models.Training;

/// <summary>One line of metrics.jsonl.</summary>
/// <param name="Epoch">Counts from 1.</param>
/// <param name="TrainLoss">The mean squared error over the epoch's steps, in standardised units.</param>
/// <param name="Seconds">The epoch with its validation.</param>
/// <param name="Timestamp">When it ended, in Unix milliseconds.</param>
public sealed record EpochMetrics(int Epoch, double TrainLoss, double ValR2, double SamplesPerSecond, double Seconds, long Timestamp);
