using System.CommandLine;
using GenoPheno.Genetics;
using GenoPheno.Silo.Hosting;
using GenoPheno.Sweeps.Workspaces;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Client.Commands;

internal sealed class CancelVerb : IVerb
{
    public Command Describe() => new("cancel", "Stops a sweep; its checkpoints are kept") { Flags.SweepName, Flags.Mlflow };

    public async Task<ExitCode> Run(Invocation invocation)
    {
        await invocation.FindWorkspace();
        var folder = invocation.Workspace.FindSweep(invocation.Get(Flags.SweepName));
        if (invocation.Cluster is null && folder.ReadRecord().Status is SweepStatus.Finished or SweepStatus.Cancelled)
        {
            invocation.Terminal.Result($"{Wording.Quote(folder.Name)} is {folder.ReadRecord().Status.Word()} already.");
            return ExitCode.Done;
        }

        await using var session = await SweepSession.JoinOrHost(invocation, folder.Name, () =>
            Task.FromResult(SiloOptions.Idle(invocation, LogLevel.Warning))
        );
        try
        {
            await session.Halt(SweepStatus.Cancelled);
            await session.Follow(snapshot => snapshot.Notes.IsReported, invocation.Interrupted);
            if (session.OwnSilo is not null)
            {
                await new TrackingWatch(invocation, session).Finish(invocation.Interrupted);
            }
        }
        catch (ServiceException) when (session.OwnSilo is null && folder.ReadRecord().Status != SweepStatus.Running)
        {
            // The live run has done as it was asked, and exited.
        }

        var status = folder.ReadRecord().Status;
        var advice = status == SweepStatus.Finished ? "" : $" To go on with it: {invocation.SuggestRetry(folder.ReadPlan())}";
        invocation.Terminal.Result($"{Wording.Quote(folder.Name)} is {status.Word()}.{advice}");
        return ExitCode.Done;
    }
}
