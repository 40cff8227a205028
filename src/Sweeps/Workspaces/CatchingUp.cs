using System.Diagnostics;

namespace GenoPheno.Sweeps.Workspaces;

/// <summary>Waits for this machine's view of the workspace to show what another is known to have written.</summary>
internal static class CatchingUp
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(500);

    /// <summary>Gives the first reading that agrees, or the last once no cache can be the reason.</summary>
    public static async Task<T> ReadUntil<T>(this Workspace workspace, Func<T> read, Func<T, bool> agrees, CancellationToken cancellation)
    {
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(LookEvery, cancellation))
        {
            var isLast = waited.Elapsed >= workspace.Volume.Lag;
            if (read() is var reading && (agrees(reading) || isLast))
            {
                return reading;
            }
        }
    }

    /// <summary>A sweep at rest, whose status and results the grains know.</summary>
    /// <param name="expected">Null takes the first reading.</param>
    public static Task<SweepView> ReadSweep(this Workspace workspace, string name, SweepStatus status, Tally? expected, CancellationToken cancellation) =>
        workspace.ReadUntil(() => SweepView.Read(workspace, name, status), view => expected is null || Tally.Of(view).Covers(expected), cancellation);
}
