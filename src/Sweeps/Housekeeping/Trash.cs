using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Housekeeping;

/// <summary>Things leave the workspace by one rename, so a removal that is killed leaves nothing half there.</summary>
internal sealed class Trash(Workspace workspace)
{
    public string Folder => Path.Combine(workspace.Root, ".trash");

    public void Discard(string path)
    {
        var discarded = Path.Combine(workspace.Volume.MakeFolder(Folder), $"{Guid.NewGuid():N}");
        try
        {
            // It moves files too.
            Directory.Move(path, discarded);
        }
        catch (DirectoryNotFoundException) when (!workspace.Volume.Has(path))
        {
            // It went with the folder that held it.
        }
    }

    public void Empty()
    {
        foreach (var entry in workspace.Volume.Has(Folder) ? new DirectoryInfo(Folder).GetFileSystemInfos() : [])
        {
            (entry is DirectoryInfo folder ? () => folder.Delete(recursive: true) : (Action)entry.Delete)();
        }
    }
}
