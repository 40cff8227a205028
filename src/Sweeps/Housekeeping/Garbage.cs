using GenoPheno.Genetics.Storage;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Housekeeping;

internal enum GarbageKind
{
    Experiment,
    Dataset,

    /// <summary>What a killed process or a removed experiment left behind.</summary>
    Leftover,
}

/// <summary>Something in the workspace that nothing needs.</summary>
internal sealed record Garbage(GarbageKind Kind, string Path, long Bytes)
{
    /// <summary>Far longer than any file takes to write.</summary>
    private static readonly TimeSpan AbandonedAfter = TimeSpan.FromHours(6);

    /// <summary>Only what the product itself names is ever listed, and nothing in a sweep's folder but staged files.</summary>
    /// <param name="mayBeRunning">A run or a cluster is alive, so an experiment whose record says "running" may well be.</param>
    /// <exception cref="InvalidDataException">A plan cannot be read, so what it needs is unknown.</exception>
    public static List<Garbage> Find(Workspace workspace, bool mayBeRunning)
    {
        List<FileSystemInfo> Entries(string folder) =>
            workspace.Volume.Has(folder)
                ? [.. new DirectoryInfo(folder).GetFileSystemInfos().OrderBy(entry => entry.Name, StringComparer.Ordinal)]
                : [];
        var stored = Entries(workspace.Store.ExperimentsFolder).FindAll(entry => ExperimentConfig.IsId(entry.Name));
        var needs = new Needs(workspace, stored.Select(entry => entry.Name), mayBeRunning);
        var lineages = Entries(workspace.Store.LineagesFolder).OfType<DirectoryInfo>();
        var staged = stored
            .Where(entry => needs.Experiments.Contains(entry.Name))
            .Select(entry => entry.FullName)
            .Concat([workspace.Datasets.Folder, workspace.SiloFolder, .. workspace.Sweeps().Select(sweep => sweep.Root)])
            .SelectMany(Entries)
            .Where(entry => IsStaged(entry.Name) && DateTime.UtcNow - entry.LastWriteTimeUtc > AbandonedAfter);
        return
        [
            .. Of(GarbageKind.Experiment, stored.Where(entry => !needs.Experiments.Contains(entry.Name))),
            .. Of(
                GarbageKind.Dataset,
                Entries(workspace.Datasets.Folder).Where(entry => HashOf(entry) is { } hash && !needs.Datasets.Contains(hash))
            ),
            .. Of(GarbageKind.Leftover, lineages.Where(lineage => !needs.Lineages.Contains(lineage.Name))),
            .. Of(GarbageKind.Leftover, [.. staged, .. Entries(new Trash(workspace).Folder)]),
        ];
    }

    private static IEnumerable<Garbage> Of(GarbageKind kind, IEnumerable<FileSystemInfo> entries) =>
        entries.Select(entry => new Garbage(kind, entry.FullName, SizeOf(entry)));

    private static long SizeOf(FileSystemInfo entry) =>
        entry switch
        {
            { LinkTarget: not null } => 0,
            DirectoryInfo folder => folder.EnumerateFileSystemInfos().Sum(SizeOf),
            _ => ((FileInfo)entry).Length,
        };

    private static bool IsStaged(string name) =>
        name.StartsWith(StagedFolder.Prefix, StringComparison.Ordinal)
        || (name is ['.', .. var middle, '.', 't', 'm', 'p'] && Guid.TryParse(middle, out _));

    // The store's .json files stay: they are small, and spare reading and pruning the data again.
    private static string? HashOf(FileSystemInfo entry) =>
        (
            entry is DirectoryInfo ? entry.Name
            : entry.Extension == ".bin" ? entry.Name[..^entry.Extension.Length]
            : null
        )
            is { Length: 32 } hash
        && hash.All(char.IsAsciiHexDigitLower)
            ? hash
            : null;
}
