using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Genotypes;

/// <summary>Reads genotype files into the store, once.</summary>
public static class GenotypeImporter
{
    /// <summary>Raised whenever the same file could be read differently, so that no stale import is reused.</summary>
    private const int ReaderVersion = 2;

    public static GenotypeImport Import(IReadOnlyList<string> paths, ReadingContext context, DatasetStore store, Action<string> report)
    {
        var key = new ContentHash().Add($"{ReaderVersion}", StoredJson.ToLine(context.Hints), StoredJson.ToLine(context.TraitColumns));
        key.Add(context.KnownIds).Add(context.KnownIdHeading ?? "");
        foreach (var path in paths.SelectMany(GenotypeFormats.FilesOf))
        {
            AddFingerprint(key, path);
        }

        return store.Remember(key, () => Read(paths, context, store, report), known => store.HasGenotypes(known.Hash));
    }

    // A large file is known by its size, time and first bytes, since hashing 25 GB would cost minutes on every `plan`.
    private static void AddFingerprint(ContentHash key, string path)
    {
        const int LargestHashedWhole = 256 << 20;
        key.Add(path).Add(DataFile.Head(path, 1 << 16));
        using var file = File.OpenRead(path);
        _ =
            file.Length <= LargestHashedWhole
                ? key.Add(file)
                : key.Add($"{file.Length}", $"{File.GetLastWriteTimeUtc(file.SafeFileHandle).Ticks}");
    }

    private static GenotypeImport Read(IReadOnlyList<string> paths, ReadingContext context, DatasetStore store, Action<string> report)
    {
        using var writer = new GenotypeWriter(store);
        return GenotypeFiles.Read(paths, context, writer, report).Import;
    }
}
