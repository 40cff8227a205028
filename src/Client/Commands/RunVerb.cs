using System.CommandLine;
using GenoPheno.Genetics;
using GenoPheno.Models.Own;
using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Housekeeping;
using GenoPheno.Sweeps.Planning;
using GenoPheno.Sweeps.Workspaces;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Client.Commands;

internal sealed class RunVerb : IVerb
{
    public Command Describe() =>
        new Command("run", "Runs a sweep, or resumes it") { Flags.SweepFile, Flags.Set, ClusterOptions.Detach }.With(SiloOptions.All);

    public async Task<ExitCode> Run(Invocation invocation) => await Run(invocation, await invocation.ReadSweepFile(), invocation.Terminal);

    public static async Task<ExitCode> Run(Invocation invocation, SweepFile file, IPlanningLog log)
    {
        if (file.FirstCommand is { } use && !invocation.Get(Flags.AllowCommands))
        {
            throw new InputException(use.Place, ((OwnModel)file.Catalogue.Named(use.Value.Text)).Refusal);
        }

        return await (invocation.Cluster is null ? RunEmbedded(invocation, file, log) : RunOnCluster(invocation, file, log));
    }

    private static async Task<ExitCode> RunEmbedded(Invocation invocation, SweepFile file, IPlanningLog log)
    {
        var settings = await SiloOptions.Training(invocation, LogLevel.Warning, file.Device);
        if (WorkspaceLock.IsHeld(invocation.Workspace))
        {
            // Said now, and not after the minutes that large data take to read.
            throw WorkspaceLock.InUse(invocation.Workspace);
        }

        using var planning = await CollectionLock.ForPlanning(invocation.Workspace, invocation.Interrupted);
        var plan = await invocation.Plan(file, log);
        await using var session = await SweepSession.Host(invocation, plan.Name, settings, () => Store(invocation, plan, file));
        planning?.Dispose();

        // The silo's copy, so that a large plan is held once.
        plan = invocation.Workspace.Sweep(plan.Name).ReadPlan();
        return await new Follower(invocation, session, plan).Run(retry: false);
    }

    // The client prepares the data, with its own rights. Silos read nothing but the workspace, and no path ever reaches them.
    private static async Task<ExitCode> RunOnCluster(Invocation invocation, SweepFile file, IPlanningLog log)
    {
        SiloOptions.WarnIfGivenToClient(invocation);
        await invocation.FindWorkspace();
        await using var session = await SweepSession.OnCluster(invocation, file.Name);
        await session.RequireAllowed(file.Data, invocation.Interrupted);
        var (workspace, folder) = (invocation.Workspace, invocation.Workspace.Sweep(file.Name));
        if ((await WorkspaceProof.Of(workspace, invocation.Interrupted, folder.Root, workspace.Datasets.Folder)).OwnFault is { } fault)
        {
            throw new InputException(fault);
        }

        using var planning = await CollectionLock.ForPlanning(workspace, invocation.Interrupted);
        var (plan, isNew) = (await invocation.Plan(file, log), !workspace.Volume.Has(folder.Root));
        Store(invocation, plan, file);
        planning?.Dispose();
        if (await session.Vet(folder.PlanStamp!, invocation.Interrupted) is { } obstacle)
        {
            if (isNew)
            {
                Directory.Delete(folder.Root, recursive: true);
            }

            throw new InputException($"the silos cannot run this sweep, as for them {obstacle}");
        }

        return await new Follower(invocation, session, plan).Run(retry: false);
    }

    private static void Store(Invocation invocation, SweepPlan plan, SweepFile file)
    {
        var labels = file.Labels with { User = Environment.UserName, Commit = CommitOf(file.Labels.Source) };
        invocation.Workspace.Sweep(plan.Name).Write(plan with { TrackingUrl = invocation.Mlflow?.Url, Labels = labels }, file.ResolvedYaml);
    }

    private static string? CommitOf(string? file) =>
        File.Exists(file)
        && OtherProgram.Ask("git", ["-C", Path.GetDirectoryName(file)!, "rev-parse", "HEAD"], TimeSpan.FromSeconds(5)) is (0, var commit)
            ? commit.Trim()
            : null;
}
