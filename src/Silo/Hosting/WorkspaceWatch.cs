using System.Diagnostics;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Silo.Hosting;

/// <summary>
/// A silo rides out a short loss of its workspace. After a long one it must go, since the grains on it would hold everyone up.
/// </summary>
internal static class WorkspaceWatch
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    /// <returns>The fault.</returns>
    public static async Task<string> UntilLost(Workspace workspace, CancellationToken stopping)
    {
        for (var sinceSound = Stopwatch.StartNew(); ;)
        {
            await Task.Delay(LookEvery, stopping);
            if ((await WorkspaceProof.Of(workspace, stopping)).OwnFault is not { } fault)
            {
                sinceSound.Restart();
            }
            else if (sinceSound.Elapsed > Patience)
            {
                return fault;
            }
        }
    }
}
