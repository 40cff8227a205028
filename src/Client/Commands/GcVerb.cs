using System.CommandLine;
using GenoPheno.Client.Output;
using GenoPheno.Genetics;
using GenoPheno.Silo.Cluster;
using GenoPheno.Sweeps.Housekeeping;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Client.Commands;

internal sealed class GcVerb : IVerb
{
    private const int MostListed = 200;

    private static readonly Option<bool> Yes = new("--yes") { Description = "Removes what is listed" };

    /// <summary>Silos touch their cluster's token every few seconds; the rest allows for clocks that differ.</summary>
    private static readonly TimeSpan SignOfLife = TimeSpan.FromMinutes(10);

    public Command Describe() => new("gc", "Lists the experiments and prepared data that no sweep needs") { Yes };

    public async Task<ExitCode> Run(Invocation invocation)
    {
        await invocation.FindWorkspace();
        var (workspace, terminal, removes) = (invocation.Workspace, invocation.Terminal, invocation.Get(Yes));
        if (!workspace.Volume.IsEstablished)
        {
            throw new InputException($"{workspace.Root} is not a workspace; see --workspace");
        }

        using var held = removes ? CollectionLock.ForCollecting(workspace) : null;
        var mayBeRunning =
            invocation.Cluster is not null
            || WorkspaceLock.IsHeld(workspace)
            || Charter.TokensIn(workspace).Values.Any(touched => DateTime.UtcNow - touched < SignOfLife);
        var garbage = Garbage.Find(workspace, mayBeRunning);
        if (garbage.Count == 0)
        {
            terminal.Result("Nothing to remove.");
            return ExitCode.Done;
        }

        var rows = garbage.Select(each =>
            (string?[])[each.Kind.Word(), Wording.Bytes(each.Bytes), Path.GetRelativePath(workspace.Root, each.Path)]
        );
        new TextTable(["kind", "size", "path"], rows).WriteTo(terminal, MostListed);
        var total = $"{Wording.Bytes(garbage.Sum(each => each.Bytes))} in {Wording.Count(garbage.Count, "item")}";
        if (!removes)
        {
            terminal.Result($"\nNothing was removed. To free {total}: {invocation.Suggest("gc", "--yes")}");
            return ExitCode.Done;
        }

        var trash = new Trash(workspace);
        foreach (var each in garbage)
        {
            invocation.Interrupted.ThrowIfCancellationRequested();
            trash.Discard(each.Path);
        }

        trash.Empty();
        terminal.Result($"\nFreed {total}.");
        return ExitCode.Done;
    }
}
