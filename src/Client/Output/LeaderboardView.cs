using GenoPheno.Genetics;
using GenoPheno.Reports.Leaders;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Client.Output;

/// <summary>A leaderboard on the terminal: for each setting of the data, a table and what it means.</summary>
internal static class LeaderboardView
{
    public static void Write(Terminal terminal, IEnumerable<LeagueTable> tables, Func<LeagueTable, IEnumerable<LeagueRow>> rowsOf)
    {
        foreach (var table in tables)
        {
            terminal.Result(table.Title.Length == 0 ? "" : $"\n{Wording.Printable(table.Title)}");
            var rows = rowsOf(table).ToList();
            new TextTable(Verdict.Headings, rows.Select(Verdict.Cells)).WriteTo(terminal);
            if (Verdict.Of(rows) is { } verdict)
            {
                terminal.Result(Wording.Printable(verdict));
            }
        }

        terminal.Result("");
    }

    public static void NameFinalModels(Terminal terminal, SweepView sweep)
    {
        foreach (var (environment, experiment, folder) in FinalModels.Of(sweep))
        {
            terminal.Result(Wording.Printable($"Final model of {environment} ({experiment.Config.ModelName}): {Terminal.Shorten(folder)}"));
        }
    }
}
