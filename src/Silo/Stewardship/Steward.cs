using GenoPheno.Grains.Sweeps;
using GenoPheno.Reports;
using GenoPheno.Silo.Hosting;
using GenoPheno.Sweeps.Workspaces;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Silo.Stewardship;

/// <summary>Sees one revision of a sweep through to its report and its tracking, for as long as the sweep's grain leaves that to this silo.</summary>
internal sealed partial class Steward(string name, ISweepGrain sweep, string silo, SiloSettings settings, ILogger logger)
{
    private readonly TaskCompletionSource<SweepStatus> _atRest = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public async Task Run(CancellationToken stopping)
    {
        if (await Tend(null, stopping) is not { Notes.IsDone: false } snapshot)
        {
            return;
        }

        // The duties run apart from this loop, so that a long report or a slow server does not cost the stewardship.
        using var dismissed = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        var reporting = Task.Run(() => Report(dismissed.Token), CancellationToken.None);
        var tracker = new Tracker(name, settings, logger);
        var tracking = Task.Run(() => tracker.Run(_atRest.Task, reporting, dismissed.Token), CancellationToken.None);
        try
        {
            for (var revision = snapshot.Revision; snapshot is { Notes.IsDone: false } && snapshot.Revision == revision;)
            {
                if (snapshot.IsAtRest)
                {
                    _atRest.TrySetResult(snapshot.Status);
                }

                await Task.Delay(settings.PollEvery, stopping);
                var (isDone, isReported) = (tracking.IsCompletedSuccessfully, reporting.IsCompletedSuccessfully);
                var notes = isReported ? reporting.Result : new StewardNotes(0);
                snapshot = await Tend(
                    notes with
                    {
                        Revision = revision,
                        IsDone = isDone && isReported,
                        Tracking = tracker.Status,
                    },
                    stopping
                );
            }
        }
        finally
        {
            await dismissed.CancelAsync();
            await Task.WhenAll(reporting, tracking).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    [LoggerMessage(LogLevel.Information, "sweep '{Sweep}' is at rest, and its report is written")]
    private static partial void LogReported(ILogger logger, string sweep);

    private Task<SweepSnapshot?> Tend(StewardNotes? notes, CancellationToken stopping) =>
        GrainCalls.Persist(() => sweep.Tend(silo, notes), _ => { }, stopping);

    private async Task<StewardNotes> Report(CancellationToken dismissed)
    {
        await _atRest.Task.WaitAsync(dismissed);
        var notes = new StewardNotes(0) { IsReported = true };
        try
        {
            notes = notes with { ReportWarning = SweepReport.Refresh(SweepView.Read(settings.Workspace, name)) };
            LogReported(logger, name);
            return notes;
        }
        catch (Exception error)
        {
            // The results are safe in the experiments' folders, and whoever follows the sweep is told.
            return notes with
            {
                ReportError = error is IOException io && DiskSpace.IsExhausted(io) ? "the workspace's disk is full." : error.Message,
            };
        }
    }
}
