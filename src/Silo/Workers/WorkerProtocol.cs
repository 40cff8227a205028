using System.Text;
using GenoPheno.Genetics.Storage;
using GenoPheno.Grains.Experiments;
using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Silo.Workers;

internal static class WorkerProtocol
{
    public static byte[] Encode<T>(T message) => Encoding.UTF8.GetBytes(StoredJson.ToLine(message) + "\n");
}

/// <summary>A line of JSON on a worker's standard input.</summary>
/// <param name="Stop">Checkpoint and stop the job in hand.</param>
/// <param name="Threads">What the job may use from now on, if that is more than its own.</param>
internal sealed record WorkerOrder(ExperimentJob? Job = null, bool Stop = false, int Threads = 0, Trial? Trial = null);

/// <summary>In place of a job: prove that the device trains.</summary>
/// <param name="TorchDevice">Null for the fused engine.</param>
internal sealed record Trial(string? TorchDevice, bool MeasuresSpeed);

/// <summary>A line of JSON on a worker's standard output: a sign of life, or the end of a job.</summary>
/// <param name="Steps">Rises as long as the job gets anywhere.</param>
/// <param name="IsLast">The worker exits after this, and must not be given another job.</param>
internal sealed record WorkerReport(long Steps, RunProgress Progress, Outcome? Outcome = null, bool IsLast = false)
{
    /// <summary>What a trial measured.</summary>
    public double? SamplesPerSecond { get; init; }
}
