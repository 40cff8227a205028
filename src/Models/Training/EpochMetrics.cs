using System.Text;
using System.Text.Json;
using GenoPheno.Genetics.Storage;

namespace GenoPheno.Models.Training;

/// <summary>One line of metrics.jsonl.</summary>
/// <param name="Epoch">Counts from 1.</param>
/// <param name="TrainLoss">The mean squared error over the epoch's steps, in standardised units.</param>
/// <param name="Seconds">The epoch with its validation.</param>
/// <param name="Timestamp">When it ended, in Unix milliseconds.</param>
public sealed record EpochMetrics(int Epoch, double TrainLoss, double ValR2, double SamplesPerSecond, double Seconds, long Timestamp)
{
    /// <summary>A last line that is still being written is left out, and so is everything after any damage.</summary>
    internal static IEnumerable<EpochMetrics> Parse(byte[] lines) =>
        Encoding.UTF8.GetString(lines).Split('\n')[..^1].Select(ParseLine).TakeWhile(epoch => epoch is { Epoch: > 0 })!;

    private static EpochMetrics? ParseLine(string line)
    {
        try
        {
            return StoredJson.FromLine<EpochMetrics>(line);
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
