using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Grains.Scheduling;

/// <summary>A silo's own check of what a client has stored for it, which may belong to another user or lie behind a cache.</summary>
internal static class Vetting
{
    /// <inheritdoc cref="IClusterGrain.Vet"/>
    public static async Task<string?> Of(Workspace workspace, string sweep, string planStamp)
    {
        var folder = workspace.Sweep(sweep);
        try
        {
            await workspace.Volume.ReadUntil(() => folder.PlanStamp, stamp => stamp == planStamp, CancellationToken.None);
        }
        catch (UnauthorizedAccessException refusal)
        {
            return WorkspaceProof.Failed(workspace.Root, refusal).Fault;
        }

        // Any other fault passes, or is a matter for the silo and not for the submission.
        var proof = await WorkspaceProof.Of(
            workspace,
            CancellationToken.None,
            folder.Root,
            workspace.Store.ExperimentsFolder,
            workspace.Datasets.Folder
        );
        return proof.IsForbidden ? proof.Fault : null;
    }
}
