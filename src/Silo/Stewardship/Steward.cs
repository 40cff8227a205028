using GenoPheno.Grains.Sweeps;
using GenoPheno.Reports;
using GenoPheno.Silo.Hosting;
using GenoPheno.Sweeps.Workspaces;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Silo.Stewardship;

/// <summary>Sees one revision of a sweep through to its report, for as long as the sweep's grain leaves the task to this silo.</summary>
internal sealed partial class Steward(string name, ISweepGrain sweep, string silo, SiloSettings settings, ILogger logger)
{
    private readonly TaskCompletionSource _atRest = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile StewardNotes? _notes;

    public async Task Run(CancellationToken stopping)
    {
        using var dismissed = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        Task? duties = null;
        try
        {
            while (await GrainCalls.Persist(() => sweep.Tend(silo, _notes), _ => { }, stopping) is { Notes.IsDone: false } snapshot
                && snapshot.Revision == (_notes ??= snapshot.Notes).Revision)
            {
                // Apart from this loop, so that a long report does not cost the stewardship.
                duties ??= Task.Run(() => Perform(dismissed.Token), dismissed.Token);
                if (snapshot.IsAtRest)
                {
                    _atRest.TrySetResult();
                }

                await Task.Delay(settings.PollEvery, stopping);
            }
        }
        finally
        {
            await dismissed.CancelAsync();
            await (duties ?? Task.CompletedTask).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    [LoggerMessage(LogLevel.Information, "sweep '{Sweep}' is {Status}, and its report is written")]
    private static partial void LogReported(ILogger logger, string sweep, SweepStatus status);

    private async Task Perform(CancellationToken dismissed)
    {
        await _atRest.Task.WaitAsync(dismissed);
        _notes = _notes! with { IsReported = true, ReportError = WriteReport(), IsDone = true };
    }

    private string? WriteReport()
    {
        try
        {
            var view = SweepView.Read(settings.Workspace, name);
            SweepReport.Write(view);
            LogReported(logger, name, view.Status);
            return null;
        }
        catch (Exception error)
        {
            // The results are safe in the experiments' folders, and whoever follows the sweep is told.
            return error.Message;
        }
    }
}
