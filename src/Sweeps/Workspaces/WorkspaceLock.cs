using GenoPheno.Genetics;
using GenoPheno.Genetics.Storage;

namespace GenoPheno.Sweeps.Workspaces;

/// <summary>How other commands can reach the embedded silo that holds a workspace.</summary>
public sealed record LiveRun(int ProcessId, string Host, string Sweep, string ClusterId, int GatewayPort);

/// <summary>
/// The embedded silo's exclusive hold on a workspace. The operating system drops it when the process dies, however it dies.
/// </summary>
public sealed class WorkspaceLock : IDisposable
{
    private const int Tries = 5;
    private static readonly TimeSpan BetweenTries = TimeSpan.FromMilliseconds(40);

    private readonly Workspace _workspace;
    private readonly FileStream _file;

    private WorkspaceLock(Workspace workspace, FileStream file) => (_workspace, _file) = (workspace, file);

    /// <returns>Null where another process holds it.</returns>
    public static WorkspaceLock? TryTake(Workspace workspace)
    {
        workspace.Volume.MakeFolder(workspace.Create().SiloFolder);

        // `status` holds the lock for an instant in order to test it, so one refusal proves nothing.
        for (var attempt = 1; attempt <= Tries; attempt++)
        {
            if (TryOpen(workspace, FileAccess.ReadWrite, FileShare.None) is { } file)
            {
                File.Delete(LivePath(workspace));
                return new WorkspaceLock(workspace, file);
            }

            Thread.Sleep(BetweenTries);
        }

        return null;
    }

    public static WorkspaceLock Take(Workspace workspace) => TryTake(workspace) ?? throw InUse(workspace);

    /// <summary>A hold that a cluster's silos share. It keeps embedded runs out, whose attempts would fight with the cluster's.</summary>
    public static IDisposable Share(Workspace workspace) => TryOpen(workspace, FileAccess.Read, FileShare.Read) ?? throw InUse(workspace);

    public static bool IsHeld(Workspace workspace)
    {
        if (!File.Exists(LockPath(workspace)))
        {
            return false;
        }

        using var probe = TryOpen(workspace, FileAccess.Read, FileShare.Read);
        return probe is null;
    }

    /// <summary>Null where no run is live, or it has not started its silo yet.</summary>
    public static LiveRun? Holder(Workspace workspace) => IsHeld(workspace) ? StoredJson.Read<LiveRun>(LivePath(workspace)) : null;

    public static InputException InUse(Workspace workspace)
    {
        var holder =
            Holder(workspace) is { } live
                ? $"the run of {Wording.Quote(live.Sweep)} (process {live.ProcessId} on {live.Host}); wait for it to end"
            : IsHeld(workspace) ? "another run; wait for it to end"
            : "a cluster's silos; add --cluster";
        return new InputException($"the workspace {workspace.Root} is in use by {holder}, or choose another --workspace");
    }

    public void Announce(LiveRun run) => StoredJson.Write(LivePath(_workspace), run);

    public void Dispose()
    {
        File.Delete(LivePath(_workspace));
        _file.Dispose();
    }

    private static string LockPath(Workspace workspace) => Path.Combine(workspace.SiloFolder, "lock");

    private static string LivePath(Workspace workspace) => Path.Combine(workspace.SiloFolder, "live.json");

    private static FileStream? TryOpen(Workspace workspace, FileAccess access, FileShare share) =>
        TryOpen(LockPath(workspace), access, share);

    /// <returns>Null where another process holds it in a way that rules this out.</returns>
    internal static FileStream? TryOpen(string path, FileAccess access, FileShare share)
    {
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, access, share);
        }
        catch (IOException error) when (error.HResult != Posix.ReadOnlyFileSystem && !Volume.IsOutage(error) && File.Exists(path))
        {
            return null;
        }
    }
}
