using System.CommandLine;
using GenoPheno.Sweeps.Workspaces;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Client.Commands;

internal sealed class RunVerb : IVerb
{
    public Command Describe() => new Command("run", "Runs a sweep, or resumes it") { Flags.SweepFile, Flags.Set }.With(SiloOptions.All);

    public async Task<ExitCode> Run(Invocation invocation)
    {
        var file = await invocation.ReadSweepFile();
        var settings = SiloOptions.Training(invocation, LogLevel.Warning);
        if (WorkspaceLock.IsHeld(invocation.Workspace))
        {
            // Said now, and not after the minutes that large data take to read.
            throw WorkspaceLock.InUse(invocation.Workspace);
        }

        var plan = await invocation.Plan(file) with { TrackingUrl = invocation.Mlflow?.Url };
        await using var session = await SweepSession.Host(invocation, plan.Name, settings, () => invocation.Workspace.Sweep(plan.Name).Write(plan, file.ResolvedYaml));
        return await new Follower(invocation, session, plan).Run(retry: false);
    }
}
