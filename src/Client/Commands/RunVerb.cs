using System.CommandLine;
using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Planning;
using GenoPheno.Sweeps.Workspaces;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Client.Commands;

internal sealed class RunVerb : IVerb
{
    public Command Describe() =>
        new Command("run", "Runs a sweep, or resumes it") { Flags.SweepFile, Flags.Set, ClusterOptions.Detach }.With(SiloOptions.All);

    public async Task<ExitCode> Run(Invocation invocation)
    {
        var file = await invocation.ReadSweepFile();
        return await (invocation.Cluster is null ? RunEmbedded(invocation, file) : RunOnCluster(invocation, file));
    }

    private static async Task<ExitCode> RunEmbedded(Invocation invocation, SweepFile file)
    {
        var settings = await SiloOptions.Training(invocation, LogLevel.Warning, file.Device);
        if (WorkspaceLock.IsHeld(invocation.Workspace))
        {
            // Said now, and not after the minutes that large data take to read.
            throw WorkspaceLock.InUse(invocation.Workspace);
        }

        var plan = await invocation.Plan(file);
        await using var session = await SweepSession.Host(invocation, plan.Name, settings, () => Store(invocation, plan, file));
        return await new Follower(invocation, session, plan).Run(retry: false);
    }

    // The client prepares the data, with its own rights. Silos read nothing but the workspace, and no path ever reaches them.
    private static async Task<ExitCode> RunOnCluster(Invocation invocation, SweepFile file)
    {
        SiloOptions.WarnIfGivenToClient(invocation);
        await invocation.FindWorkspace();
        await using var session = await SweepSession.OnCluster(invocation, file.Name);
        await session.RequireAllowed(file.Data, invocation.Interrupted);
        var plan = await invocation.Plan(file);
        Store(invocation, plan, file);
        return await new Follower(invocation, session, plan).Run(retry: false);
    }

    private static void Store(Invocation invocation, SweepPlan plan, SweepFile file) =>
        invocation.Workspace.Sweep(plan.Name).Write(plan with { TrackingUrl = invocation.Mlflow?.Url }, file.ResolvedYaml);
}
