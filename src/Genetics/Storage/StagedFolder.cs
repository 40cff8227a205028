namespace GenoPheno.Genetics.Storage;

/// <summary>A folder that is filled out of sight, and then appears whole or not at all.</summary>
internal sealed class StagedFolder : IDisposable
{
    public const string Prefix = ".staged-";

    private static readonly TimeSpan AbandonedAfter = TimeSpan.FromDays(1);

    private readonly DatasetStore _store;
    private readonly string _path;

    public StagedFolder(DatasetStore store)
    {
        _store = store;
        _path = store.Volume.MakeFolder(Path.Combine(store.Folder, $"{Prefix}{Guid.NewGuid():N}"));
    }

    /// <summary>Frees what killed imports left behind, which can be gigabytes.</summary>
    public static void RemoveAbandoned(string parent)
    {
        foreach (var folder in new DirectoryInfo(parent).EnumerateDirectories(Prefix + "*"))
        {
            if (DateTime.UtcNow - folder.LastWriteTimeUtc > AbandonedAfter)
            {
                folder.Delete(recursive: true);
            }
        }
    }

    public string PathOf(string file) => Path.Combine(_path, file);

    public void Publish(string name)
    {
        var target = Path.Combine(_store.Folder, name);
        if (_store.Volume.Has(target) && !_store.HasGenotypes(name))
        {
            // Its files are damaged. They are replaced one by one, since another process may be doing the same.
            Array.ForEach(Directory.GetFiles(_path), file =>
                File.Move(file, Path.Combine(target, Path.GetFileName(file)), overwrite: true)
            );
            return;
        }

        try
        {
            Directory.Move(_path, target);
        }
        catch (IOException) when (_store.HasGenotypes(name))
        {
            // Names come from content, so whoever was first published the same data.
        }
    }

    public void Dispose()
    {
        if (Directory.Exists(_path))
        {
            Directory.Delete(_path, recursive: true);
        }
    }
}
