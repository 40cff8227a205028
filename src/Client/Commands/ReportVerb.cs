using System.CommandLine;
using GenoPheno.Client.Output;
using GenoPheno.Reports;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Client.Commands;

internal sealed class ReportVerb : IVerb
{
    public Command Describe() =>
        new("report", "Writes results.csv, leaderboard.csv, the figures and report.html from what has finished") { Flags.SweepName };

    public async Task<ExitCode> Run(Invocation invocation)
    {
        await invocation.FindWorkspace();
        var view = SweepView.Read(invocation.Workspace, invocation.Get(Flags.SweepName));
        if (SweepReport.Write(view) is { } warning)
        {
            invocation.Terminal.Warn(warning);
        }

        Array.ForEach([view.Folder.Results, view.Folder.Figures, view.Folder.Report], path =>
            invocation.Terminal.Result(Terminal.Shorten(path))
        );
        return ExitCode.Done;
    }
}
