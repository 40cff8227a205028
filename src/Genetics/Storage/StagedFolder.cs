namespace GenoPheno.Genetics.Storage;

/// <summary>A folder that is filled out of sight, and then appears whole or not at all.</summary>
internal sealed class StagedFolder : IDisposable
{
    private const string Prefix = ".staged-";
    private static readonly TimeSpan AbandonedAfter = TimeSpan.FromDays(1);

    private readonly string _parent;
    private readonly string _path;

    public StagedFolder(string parent)
    {
        _parent = parent;
        _path = Directory.CreateDirectory(Path.Combine(parent, $"{Prefix}{Guid.NewGuid():N}")).FullName;
    }

    /// <summary>Frees what killed imports left behind, which can be gigabytes.</summary>
    public static void RemoveAbandoned(string parent)
    {
        foreach (var folder in Directory.CreateDirectory(parent).EnumerateDirectories(Prefix + "*"))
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
        var target = Path.Combine(_parent, name);
        try
        {
            Directory.Move(_path, target);
        }
        catch (IOException) when (Directory.Exists(target))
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
