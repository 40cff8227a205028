using GenoPheno.Grains.Scheduling;

namespace GenoPheno.Client.Output;

/// <summary>Extrapolates from the work done since the sweep was first seen, weighing experiments by their estimated operations.</summary>
internal sealed class TimeLeft
{
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(2);

    private (TimeSpan At, double Done)? _start;

    public static string Format(double seconds) =>
        seconds switch
        {
            < 120 => $"{Math.Ceiling(seconds):N0} s",
            < 90 * 60 => $"{seconds / 60:N0} min",
            < 48 * 3600 => $"{seconds / 3600:N1} h",
            _ => $"{seconds / 86_400:N1} days",
        };

    public TimeSpan? Estimate(TimeSpan now, SweepProgress progress)
    {
        // A resumed experiment jumps to its checkpoint's share with its first report, which must not count as speed.
        if (_start is null && now >= WarmUp)
        {
            _start = (now, progress.OperationsDone);
        }

        return _start is var (at, done) && now - at >= WarmUp && progress.OperationsDone > done && !progress.IsIdle
            ? (now - at) * Math.Min(1e8, (progress.Operations - progress.OperationsDone) / (progress.OperationsDone - done))
            : null;
    }
}
