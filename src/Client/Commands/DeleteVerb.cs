using System.CommandLine;
using GenoPheno.Genetics;
using GenoPheno.Sweeps.Housekeeping;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Client.Commands;

internal sealed class DeleteVerb : IVerb
{
    public Command Describe() => new("delete", "Forgets a sweep and its report; its experiments stay until `gc`") { Flags.SweepName };

    public async Task<ExitCode> Run(Invocation invocation)
    {
        await invocation.FindWorkspace();
        var (workspace, folder) = (invocation.Workspace, invocation.Workspace.FindSweep(invocation.Get(Flags.SweepName)));
        if (!await IsReleased(invocation, folder))
        {
            var where = invocation.Cluster is null && folder.ReadRecord().OnCluster ? " on a cluster, so add --cluster" : "";
            throw new InputException(
                $"{Wording.Quote(folder.Name)} is still running{where}; stop it first: {invocation.Suggest("cancel", folder.Name)}"
            );
        }

        var trash = new Trash(workspace);
        trash.Discard(folder.Root);
        trash.Empty();
        invocation.Terminal.Result(
            $"Deleted {Wording.Quote(folder.Name)}. To free what no other sweep needs: {invocation.Suggest("gc", "--yes")}"
        );
        return ExitCode.Done;
    }

    private static async Task<bool> IsReleased(Invocation invocation, SweepFolder folder)
    {
        if (invocation.Cluster is null)
        {
            return WorkspaceLock.Holder(invocation.Workspace)?.Sweep != folder.Name && !folder.ReadRecord().AwaitsCluster;
        }

        await using var session = await SweepSession.OnCluster(invocation, folder.Name);
        return await session.Forget(invocation.Interrupted);
    }
}
