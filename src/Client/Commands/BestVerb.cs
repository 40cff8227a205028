using System.CommandLine;
using GenoPheno.Client.Output;
using GenoPheno.Genetics;
using GenoPheno.Reports.Leaders;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Client.Commands;

internal sealed class BestVerb : IVerb
{
    public Command Describe() => new("best", "Prints a sweep's leaderboard, from what has finished") { Flags.SweepName, Flags.Json };

    public async Task<ExitCode> Run(Invocation invocation)
    {
        await invocation.FindWorkspace();
        var (sweep, terminal) = (SweepView.Read(invocation.Workspace, invocation.Get(Flags.SweepName)), invocation.Terminal);
        var leaderboard = new Leaderboard(sweep);
        if (invocation.Get(Flags.Json))
        {
            var columns = leaderboard.Columns;
            var rows = leaderboard
                .Cells()
                .Select(cells =>
                    columns
                        .Zip(cells.Select(cell => cell is double and not (> double.MinValue and < double.MaxValue) ? null : cell))
                        .ToDictionary()
                );
            var verdicts = leaderboard.Tables.Select(table => new
            {
                table.Environment,
                table.Title,
                Verdict = Verdict.Of([.. table.Rows()]),
            });
            var finals = FinalModels.Of(sweep).ToDictionary(final => final.Environment, final => final.Folder);
            terminal.Json(new { sweep.Plan.Name, sweep.Status, Leaderboard = rows, Verdicts = verdicts, Final = finals });
        }
        else if (leaderboard.Tables.Count == 0)
        {
            terminal.Result($"No experiment of {Wording.Quote(sweep.Plan.Name)} has finished.");
        }
        else
        {
            LeaderboardView.Write(terminal, leaderboard.Tables, table => table.Rows());
            terminal.Progress(Verdict.Method);
            LeaderboardView.NameFinalModels(terminal, sweep);
            if (sweep.Status != SweepStatus.Finished)
            {
                terminal.Warn($"the sweep is {sweep.Status.Word()}, so this may change");
            }
        }

        return ExitCode.Done;
    }
}
