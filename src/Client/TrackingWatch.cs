using System.Diagnostics;
using GenoPheno.Genetics;
using GenoPheno.Grains.Sweeps;

namespace GenoPheno.Client;

/// <summary>Tells the user how a sweep's tracking fares, each thing once, and at the end waits briefly for it.</summary>
internal sealed class TrackingWatch(Invocation invocation, SweepSession session)
{
    /// <summary>Counted from the last run that got through, so that a backlog on a healthy server is waited for.</summary>
    private static readonly TimeSpan BriefWait = TimeSpan.FromSeconds(15);

    private readonly HashSet<string> _said = [];

    public void Observe(SweepSnapshot snapshot)
    {
        var tracking = snapshot.Notes.Tracking;
        if (tracking?.Link is { } link && _said.Add(link))
        {
            invocation.Terminal.Progress($"MLflow:  {link}");
        }

        foreach (var warning in new[] { tracking?.Notice, tracking?.Problem }.OfType<string>().Where(_said.Add))
        {
            invocation.Terminal.Warn(warning);
        }
    }

    /// <returns>Whether the server has everything, or there is none.</returns>
    public async Task<bool> Finish(CancellationToken cancellation)
    {
        var (sinceProgress, unsent) = (Stopwatch.StartNew(), 0);
        var last = await session.Follow(
            snapshot =>
            {
                Observe(snapshot);
                var tracking = snapshot.Notes.Tracking;
                if (tracking is { Problem: null } && tracking.Unsent != unsent)
                {
                    unsent = tracking.Unsent;
                    sinceProgress.Restart();
                }

                return snapshot.Notes.IsDone
                    || snapshot.Progress is null
                    || tracking is { NeedsUser: true, Unsent: > 0 }
                    || sinceProgress.Elapsed > BriefWait;
            },
            cancellation
        );
        if (last.Notes.Tracking is not { } behind || (last.Notes.IsDone && behind.Problem is null))
        {
            return true;
        }

        var what = behind.Unsent > 0 ? $"{Wording.Count(behind.Unsent, "run")} and the report are" : "the report is";
        var meanwhile = session.OwnSilo is null ? "The cluster keeps trying" : "The workspace has everything";
        invocation.Terminal.Error(
            $"{what} unsent to MLflow. {meanwhile}; to send it: {invocation.Suggest("sync", session.Name, "--mlflow", behind.Server)}"
        );
        return false;
    }
}
