using System.Globalization;
using GenoPheno.Genetics;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Experiments;

/// <summary>
/// Records what the worker and its programs use: every ten seconds, and once at the end, so that a short job has a sample too.
/// </summary>
internal sealed class SystemSampler : IDisposable
{
    private const double TicksPerSecond = 100;
    private const double Megabyte = 1e6;

    private static readonly TimeSpan Every = TimeSpan.FromSeconds(10);

    private readonly AttemptFiles _attempt;
    private readonly TimeProvider _time;
    private readonly string? _gpu;
    private readonly bool _hasPrograms;
    private readonly ITimer _timer;
    private readonly Lock _sampling = new();
    private (long At, double CpuSeconds) _last;
    private bool _isOver;

    /// <param name="gpu">As nvidia-smi knows it; null on a CPU.</param>
    /// <param name="hasPrograms">Finding them means reading about every process of the machine, which can outlast a small job.</param>
    public SystemSampler(AttemptFiles attempt, string? gpu, bool hasPrograms, TimeProvider time)
    {
        (_attempt, _gpu, _hasPrograms, _time) = (attempt, gpu, hasPrograms, time);
        _last = (time.GetTimestamp(), Usage().CpuSeconds);
        _timer = time.CreateTimer(_ => Sample(isLast: false), null, Every, Every);
    }

    /// <summary>The whole GPU's figures, since the driver does not divide its use among processes.</summary>
    public static (double? Percent, double? Megabytes) AskGpu(string gpu, string program = "nvidia-smi")
    {
        static double? Number(string text) => double.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : null;
        string[] query = ["--query-gpu=utilization.gpu,memory.used", "--format=csv,noheader,nounits", $"--id={gpu}"];
        return OtherProgram.Ask(program, query, TimeSpan.FromSeconds(5)) is (0, var output) && output.Split(',') is [var use, var mebibytes]
            ? (Number(use), Number(mebibytes) * (1 << 20) / Megabyte)
            : default;
    }

    public void Dispose()
    {
        _timer.Dispose();
        Sample(isLast: true);
    }

    private (double CpuSeconds, long Bytes) Usage()
    {
        var programs = _hasPrograms ? ProcessTable.WithDescendants(Environment.ProcessId)[1..] : [];
        var ticks = programs.Sum(ProcessTable.CpuTicks) + (_hasPrograms ? ProcessTable.TicksOfEndedChildren(Environment.ProcessId) : 0);
        return (
            Environment.CpuUsage.TotalTime.TotalSeconds + (ticks / TicksPerSecond),
            Environment.WorkingSet + programs.Sum(ProcessTable.ResidentBytes)
        );
    }

    private void Sample(bool isLast)
    {
        lock (_sampling)
        {
            if (_isOver)
            {
                return;
            }

            var (now, (cpuSeconds, bytes)) = (_time.GetTimestamp(), Usage());
            var cores = (cpuSeconds - _last.CpuSeconds) / Math.Max(_time.GetElapsedTime(_last.At, now).TotalSeconds, 1e-3);
            var (gpuPercent, gpuMegabytes) = _gpu is null ? default : AskGpu(_gpu);
            (_last, _isOver) = ((now, cpuSeconds), isLast);
            var percent = Math.Clamp(100 * cores / Environment.ProcessorCount, 0, 100);
            try
            {
                _attempt.Append(
                    new SystemSample(_time.GetUtcNow().ToUnixTimeMilliseconds(), percent, bytes / Megabyte, gpuPercent, gpuMegabytes)
                );
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // Training meets the same trouble with its own files, and knows what to do about it.
            }
        }
    }
}
