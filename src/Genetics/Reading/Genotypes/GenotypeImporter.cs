using GenoPheno.Genetics.Reading.Text;
using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Genotypes;

/// <summary>Reads genotype files into the store, once. Several files are stacked along their rows.</summary>
public static class GenotypeImporter
{
    /// <summary>Raised whenever the same file could be read differently, so that no stale import is reused.</summary>
    private const int ReaderVersion = 1;

    public static GenotypeImport Import(IReadOnlyList<string> paths, ReadingContext context, DatasetStore store, Action<string> report)
    {
        var key = new ContentHash().Add($"{ReaderVersion}", StoredJson.ToLine(context.Hints), StoredJson.ToLine(context.TraitColumns));
        key.Add(context.KnownIds.Take(1000));
        foreach (var path in paths)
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
        _ = file.Length <= LargestHashedWhole ? key.Add(file) : key.Add($"{file.Length}", $"{File.GetLastWriteTimeUtc(file.SafeFileHandle).Ticks}");
    }

    private static GenotypeImport Read(IReadOnlyList<string> paths, ReadingContext context, DatasetStore store, Action<string> report)
    {
        var warnings = new List<string>();
        using var writer = new GenotypeWriter(store);
        GenotypeSource? first = null;
        GenotypeStack? stack = null;
        foreach (var path in paths)
        {
            report($"Reading {path}");
            var source = Open(path, context, first?.Coding, warnings.Add);
            first ??= source;
            stack ??= new GenotypeStack(first, writer);
            stack.Add(source, path);
        }

        var hash = stack!.Finish();
        var layout = first!.RowsAreLoci ? ReadingHints.LociInRows : ReadingHints.IndividualsInRows;
        return new GenotypeImport(hash, first.Format, layout, first.Coding, stack.Ids is not null, stack.Loci is not null, writer.Missing, warnings);
    }

    private static TableSource Open(string path, ReadingContext context, string? earlierCoding, Action<string> warn) =>
        new(new Table(path, context.Hints, warn), context, earlierCoding, warn);
}
