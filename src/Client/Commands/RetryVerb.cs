using System.CommandLine;
using GenoPheno.Genetics;
using GenoPheno.Models.Own;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Client.Commands;

internal sealed class RetryVerb : IVerb
{
    public Command Describe() =>
        new Command("retry", "Runs a sweep's failed and cancelled experiments again") { Flags.SweepName, ClusterOptions.Detach }.With(
            SiloOptions.All
        );

    public async Task<ExitCode> Run(Invocation invocation)
    {
        SiloOptions.WarnIfGivenToClient(invocation);
        await invocation.FindWorkspace();
        var plan = invocation.Workspace.FindSweep(invocation.Get(Flags.SweepName)).ReadPlan();
        if (
            invocation.Cluster is null
            && !invocation.Get(Flags.AllowCommands)
            && plan.Catalogue.Models.OfType<OwnModel>().FirstOrDefault() is { } own
        )
        {
            throw new InputException(own.Refusal);
        }

        await using var session = await SweepSession.JoinOrHost(invocation, plan.Name, () =>
            SiloOptions.Training(invocation, LogLevel.Warning, plan.Device)
        );
        return await new Follower(invocation, session, plan).Run(retry: true);
    }
}
