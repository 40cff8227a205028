using GenoPheno.Genetics.Storage;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Silo.Slots;

/// <summary>What came of writing a file to the workspace, as results are written, and reading it back.</summary>
/// <param name="Fault">With its remedy; null where all went well.</param>
internal sealed record WorkspaceProof(string? Fault, bool IsFull = false)
{
    private const int ReadOnlyFileSystem = 30;

    /// <summary>A network volume whose server is away does not fail, but hangs.</summary>
    private static readonly TimeSpan Limit = TimeSpan.FromSeconds(30);

    /// <summary>Creates nothing, so that a volume that is not mounted is not mistaken for an empty one.</summary>
    public static Task<WorkspaceProof> Of(Workspace workspace, CancellationToken cancellation) =>
        Of(workspace.Root, () => workspace.SiloFolder, cancellation);

    /// <param name="prepare">Gives the folder to write in.</param>
    public static async Task<WorkspaceProof> Of(string root, Func<string> prepare, CancellationToken cancellation)
    {
        try
        {
            await Task.Run(() => WriteAndRead(prepare()), cancellation).WaitAsync(Limit, cancellation);
            return new WorkspaceProof(Fault: null);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or TimeoutException)
        {
            var isFull = error is IOException io && DiskSpace.IsExhausted(io);
            var remedy = error switch
            {
                _ when isFull => "its disk or quota is full; free some space",
                IOException { HResult: ReadOnlyFileSystem } => "it is mounted read-only; mount it for writing",
                UnauthorizedAccessException => Permissions.Remedy(root),
                TimeoutException => "it does not answer; check its server",
                _ => $"{error.Message.TrimEnd('.')}; check that its volume is mounted",
            };
            return new WorkspaceProof($"the workspace {root} cannot be written: {remedy}", isFull);
        }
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
