using GenoPheno.Genetics.Storage;

namespace GenoPheno.Sweeps.Workspaces;

/// <summary>What came of writing a file to the workspace, as results are written, and reading it back.</summary>
/// <param name="Fault">With its remedy; null where all went well.</param>
internal sealed record WorkspaceProof(string? Fault, bool IsFull = false, bool IsForbidden = false)
{
    /// <summary>A network volume whose server is away does not fail, but hangs.</summary>
    private static readonly TimeSpan Limit = TimeSpan.FromSeconds(30);

    /// <summary>A full volume is every machine's trouble. Anything else is this one's.</summary>
    public string? OwnFault => IsFull ? null : Fault;

    /// <summary>Creates nothing: for a folder that does not exist yet, the one that it would be made in is tried.</summary>
    /// <param name="folders">Within the workspace; by default the silos' own.</param>
    public static async Task<WorkspaceProof> Of(Workspace workspace, CancellationToken cancellation, params string[] folders)
    {
        void Try()
        {
            workspace.Volume.RequireMounted();
            folders.DefaultIfEmpty(workspace.SiloFolder).Select(Permissions.Nearest).Distinct().ToList().ForEach(WriteAndRead);
        }

        try
        {
            await Task.Run(Try, cancellation).WaitAsync(Limit, cancellation);
            return new WorkspaceProof(Fault: null);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or TimeoutException)
        {
            return Failed(workspace.Root, error);
        }
    }

    public static WorkspaceProof Failed(string root, Exception error)
    {
        var isFull = Volume.IsFull(error);
        var remedy = error switch
        {
            _ when isFull => "its disk or quota is full; free some space",
            IOException { HResult: Posix.ReadOnlyFileSystem } => "it is mounted read-only; mount it for writing",
            UnauthorizedAccessException => Permissions.Remedy(Permissions.Nearest(root)),
            TimeoutException => "it does not answer; check its server",
            _ => error.Message,
        };
        return new WorkspaceProof($"the workspace {root} cannot be written: {remedy}", isFull, error is UnauthorizedAccessException);
    }

    private static void WriteAndRead(string folder)
    {
        var token = $"{Guid.NewGuid():N}";
        var path = Path.Combine(folder, $".{token}.tmp");
        AtomicFile.WriteText(path, token);
        var found = File.ReadAllText(path);
        File.Delete(path);
        if (found != token)
        {
            throw new IOException("a file did not hold what was written to it");
        }
    }
}
