using GenoPheno.Genetics.Storage;
using GenoPheno.Grains;
using GenoPheno.Grains.Sweeps;
using GenoPheno.Reports;
using GenoPheno.Silo.Hosting;
using GenoPheno.Sweeps.Planning;
using GenoPheno.Sweeps.Workspaces;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Silo.Stewardship;

/// <summary>
/// Sees one revision of a sweep through to its report and its tracking, for as long as the sweep's grain leaves that to this silo.
/// </summary>
internal sealed partial class Steward(string name, ISweepGrain sweep, string silo, SiloSettings settings, ILogger logger)
{
    /// <summary>A volume that was away for a moment is back by the time that it is examined.</summary>
    private const int MostTries = 3;

    private static readonly TimeSpan BetweenTries = TimeSpan.FromSeconds(1);

    private readonly TaskCompletionSource<SweepSnapshot> _atRest = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public async Task Run(CancellationToken stopping)
    {
        if (await Tend(null, stopping) is not { Notes.IsDone: false } snapshot)
        {
            return;
        }

        // The duties run apart from this loop, so that a long report or a slow server does not cost the stewardship.
        using var dismissed = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        var stamp = snapshot.Progress?.PlanStamp;
        var planSeen = Task.Run(() => SeePlan(stamp, dismissed.Token), CancellationToken.None);
        var reporting = Task.Run(() => Report(planSeen, dismissed.Token), CancellationToken.None);
        var tracker = new Tracker(name, settings, logger);
        var tracking = Task.Run(() => tracker.Run(planSeen, _atRest.Task, reporting, dismissed.Token), CancellationToken.None);
        try
        {
            for (var revision = snapshot.Revision; snapshot is { Notes.IsDone: false } && snapshot.Revision == revision;)
            {
                if (snapshot.IsAtRest)
                {
                    _atRest.TrySetResult(snapshot);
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

    /// <summary>The plan that is being run, and not one that this machine remembers from an earlier submission.</summary>
    private Task<SweepPlan> SeePlan(string? stamp, CancellationToken dismissed) =>
        Insist(
            async () =>
            {
                var folder = settings.Workspace.Sweep(name);
                await settings.Workspace.Volume.ReadUntil(() => folder.PlanStamp, seen => stamp is null || seen == stamp, dismissed);
                return folder.ReadPlan();
            },
            dismissed
        );

    private async Task<StewardNotes> Report(Task planSeen, CancellationToken dismissed)
    {
        var rest = await _atRest.Task.WaitAsync(dismissed);
        var notes = new StewardNotes(0) { IsReported = true };
        try
        {
            await planSeen;
            notes = await Insist(
                async () =>
                {
                    var view = await SweepView.ReadAtRest(
                        settings.Workspace,
                        name,
                        rest.Status,
                        rest.Progress?.Tally?.ToTally(),
                        dismissed
                    );
                    return notes with { ReportWarning = SweepReport.Refresh(view), Reported = SentTally.Of(Tally.Of(view)) };
                },
                dismissed
            );
            LogReported(logger, name);
            return notes;
        }
        catch (Exception error) when (!dismissed.IsCancellationRequested)
        {
            // The results are safe in the experiments' folders, and whoever follows the sweep is told.
            return notes with
            {
                ReportError =
                    Volume.IsFull(error) ? "the workspace's disk is full."
                    : error is IOException or UnauthorizedAccessException or InvalidDataException ? error.Message
                    : $"{error.GetBaseException().Message.Split('\n')[0]}{AddressSpace.Remark}",
            };
        }
    }

    /// <summary>
    /// Outlasts this machine's own trouble with the volume. If that goes on, the silo leaves, and another becomes the steward.
    /// </summary>
    private async Task<T> Insist<T>(Func<Task<T>> duty, CancellationToken dismissed)
    {
        for (var tries = 1; ; await Task.Delay(BetweenTries, dismissed))
        {
            try
            {
                return await duty();
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException && !Volume.IsFull(error))
            {
                if ((await WorkspaceProof.Of(settings.Workspace, dismissed)).OwnFault is null && tries++ == MostTries)
                {
                    throw;
                }
            }
        }
    }
}
