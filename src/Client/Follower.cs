using GenoPheno.Client.Output;
using GenoPheno.Genetics;
using GenoPheno.Grains.Sweeps;
using GenoPheno.Reports;
using GenoPheno.Reports.Leaders;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Planning;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Client;

/// <summary>Submits a sweep, shows its progress, and closes with its results. `run` and `retry` share this.</summary>
internal sealed class Follower(Invocation invocation, SweepSession session, SweepPlan plan)
{
    private const int MostWinners = 12;

    private readonly Terminal _terminal = invocation.Terminal;
    private readonly TrackingWatch _tracking = new(invocation, session);
    private Dictionary<string, string> _errors = [];

    public async Task<ExitCode> Run(bool retry)
    {
        SweepSnapshot last;
        try
        {
            await session.Submit(retry, invocation.Interrupted);
            if (invocation.Get(ClusterOptions.Detach))
            {
                _terminal.Result($"Submitted {Wording.Quote(plan.Name)}. To see how it goes: {invocation.Suggest("status", plan.Name)}");
                return ExitCode.Done;
            }

            last = await new ProgressDisplay(_terminal, invocation.Workspace.Sweep(plan.Name), plan).While(show =>
                session.Follow(
                    snapshot =>
                    {
                        if (snapshot.Progress is { } progress)
                        {
                            _errors = progress.Errors;
                            show(progress);
                        }

                        _tracking.Observe(snapshot);
                        return IsOver(snapshot);
                    },
                    invocation.Interrupted
                )
            );
        }
        catch (OperationCanceledException) when (invocation.Interrupted.IsCancellationRequested)
        {
            await Interrupt();
            return ExitCode.Interrupted;
        }

        var view = await SweepView.ReadAtRest(
            invocation.Workspace,
            plan.Name,
            last.Status,
            last.Notes.Reported?.ToTally(),
            invocation.Interrupted
        );
        var verdict = Conclude(view, last);
        return await _tracking.Finish(invocation.Interrupted) ? verdict : ExitCode.Failed;
    }

    private static bool IsOver(SweepSnapshot snapshot) =>
        snapshot.Notes.IsReported || snapshot is { Progress: null, Status: SweepStatus.Running };

    private async Task Interrupt()
    {
        if (session.OwnSilo is not { } silo)
        {
            _terminal.Progress($"No longer following; the sweep goes on. To stop it: {invocation.Suggest("cancel", plan.Name)}");
            return;
        }

        _terminal.Progress("Interrupted; saving checkpoints. Press Ctrl-C again to quit at once.");
        await silo.Drain();
        await session.Halt(SweepStatus.Interrupted);
        await session.Follow(IsOver, CancellationToken.None);
        _terminal.Progress("Saved. The same command goes on from here.");
        await _tracking.Finish(CancellationToken.None);
    }

    private ExitCode Conclude(SweepView view, SweepSnapshot last)
    {
        // One fold's score says little, so there the leaderboard stands alone.
        var hasFolds = view.Experiments.Any(experiment => experiment.Config[ParameterTable.Folds] is not null);
        if (!hasFolds)
        {
            var table = ResultsTable.Of(view);
            new TextTable(table.Headings, table.Rows).WriteTo(_terminal, mostRows: 100);
        }

        // On a full disk, the grains know of failures that the workspace could not record.
        var unfinished = view
            .Experiments.Where(experiment =>
                experiment.Status is not (ExperimentStatus.Finished or ExperimentStatus.Stopped)
                || _errors.ContainsKey(experiment.Config.Id)
            )
            .Select(experiment => (Job: new Job(experiment.Config), experiment.Error))
            .Concat(view.MissingAnalyses())
            .Select(entry => (entry.Job, Error: _errors.GetValueOrDefault(entry.Job.Id) ?? entry.Error))
            .ToList();
        foreach (var (job, error) in unfinished.Where(entry => entry.Error is not null).Take(20))
        {
            _terminal.Error($"{job.Config.Id} ({plan.Describe(job)}) failed: {error}");
        }

        if (last.Notes.ReportError is { } reason)
        {
            _terminal.Error($"the report could not be written: {reason} Once that is mended: {invocation.Suggest("report", plan.Name)}");
        }
        else
        {
            _terminal.Progress($"Results: {Terminal.Shorten(view.Folder.Results)}");
            _terminal.Progress($"Report:  {Terminal.Shorten(view.Folder.Report)}");
        }

        if (last.Notes.ReportWarning is { } warning)
        {
            _terminal.Warn(warning);
        }

        if (unfinished.Count > 0)
        {
            var cause = last.Status == SweepStatus.Finished ? "failed" : $"did not finish, as the sweep was {last.Status.Word()}";
            var count = unfinished.Exists(entry => entry.Job.Analysis is null)
                ? Wording.Count(unfinished.Count(entry => entry.Job.Analysis is null), "experiment")
                : Wording.Count(unfinished.Count, "analysis", "analyses");
            _terminal.Progress($"{count} {cause}. To try again: {invocation.SuggestRetry(plan)}");
        }

        ShowLeaders(view, hasFolds);
        if (view.Plan.Finale is not null)
        {
            LeaderboardView.NameFinalModels(_terminal, view);
        }
        else if (!hasFolds)
        {
            NameTheBest(view);
        }

        return unfinished.Count == 0 && last.Notes.ReportError is null ? ExitCode.Done : ExitCode.Failed;
    }

    private void ShowLeaders(SweepView view, bool evenIfAlone)
    {
        var tables = new Leaderboard(view).Tables.FindAll(table => evenIfAlone || table.Contenders.Count > 1);
        if (tables.Count > 0)
        {
            LeaderboardView.Write(_terminal, tables.Take(MostWinners), table => table.Leaders);
        }

        if (tables.Count > MostWinners)
        {
            _terminal.Progress($"For all {tables.Count:N0} settings of the data: {invocation.Suggest("best", plan.Name)}");
        }
    }

    // Scores on different data cannot be compared, so each setting of the data has a best of its own.
    private void NameTheBest(SweepView view)
    {
        var winners = BestExperiments.Of(view);
        foreach (var best in winners.Count <= MostWinners ? winners : [])
        {
            _terminal.Result(
                $"Best by validation R² ({best.ValR2:F4}, {Wording.Printable(plan.Describe(best.Config))}): {Terminal.Shorten(best.Folder.Root)}"
            );
        }

        if (winners.Count > MostWinners)
        {
            _terminal.Progress($"The report names the best experiments on each of the {winners.Count:N0} settings of the data.");
        }
    }
}
