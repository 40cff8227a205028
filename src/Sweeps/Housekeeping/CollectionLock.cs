using GenoPheno.Genetics;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Housekeeping;

/// <summary>
/// Keeps `gc` and planning apart: until its plan is stored, nothing shows that a sweep needs the data that it has prepared.
/// </summary>
internal static class CollectionLock
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(200);

    /// <summary>Waits for any `gc` to end. Null where there is no workspace yet, or none that this user could write.</summary>
    public static async Task<IDisposable?> ForPlanning(Workspace workspace, CancellationToken cancellation)
    {
        try
        {
            for (; workspace.Volume.IsEstablished; await Task.Delay(LookEvery, cancellation))
            {
                if (WorkspaceLock.TryOpen(PathIn(workspace), FileAccess.Read, FileShare.Read) is { } held)
                {
                    return held;
                }
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // If planning has to write, it will say what is wrong.
        }

        return null;
    }

    public static IDisposable ForCollecting(Workspace workspace) =>
        WorkspaceLock.TryOpen(PathIn(workspace), FileAccess.ReadWrite, FileShare.None)
        ?? throw new InputException(
            $"a sweep is being planned in {workspace.Root}, or another gc is at work; try again when that has ended"
        );

    private static string PathIn(Workspace workspace) => Path.Combine(workspace.Volume.MakeFolder(workspace.SiloFolder), "gc.lock");
}
