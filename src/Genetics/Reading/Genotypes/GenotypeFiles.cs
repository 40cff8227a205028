using GenoPheno.Genetics.Reading.Text;
using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Genotypes;

/// <summary>Tells the formats apart by their content, and reads one or several files of any of them.</summary>
public static class GenotypeFiles
{
    /// <summary>Reads everything and keeps nothing.</summary>
    public static (GenotypeImport Import, GenotypeManifest Manifest) Inspect(IReadOnlyList<string> paths, ReadingContext context) =>
        Read(paths, context, null, _ => { });

    /// <summary>Several files are stacked along their rows.</summary>
    internal static (GenotypeImport Import, GenotypeManifest Manifest) Read(
        IReadOnlyList<string> paths,
        ReadingContext context,
        GenotypeWriter? writer,
        Action<string> report
    )
    {
        var warnings = new List<string>();
        GenotypeSource? first = null;
        GenotypeStack? stack = null;
        foreach (var path in paths.DistinctBy(path => PlinkFiles.Around(path)?.Bed ?? path))
        {
            report($"Reading {path}");

            // A later part may be too small to show its own coding.
            var inherited = ReadingHints.Codings.Contains(first?.Coding) ? context.Hints with { Coding = first!.Coding } : context.Hints;
            var source = Open(
                path,
                context with
                {
                    Hints = inherited,
                    UsualAlleles = first?.CommonAlleles ?? context.UsualAlleles,
                },
                warnings.Add
            );
            if (paths.Count > 1 && !source.CanBeStacked)
            {
                throw new InputException(
                    new Place(path),
                    "an array in Fortran's order cannot be joined with other files; save it in C's order"
                );
            }

            first ??= source;
            (stack ??= new GenotypeStack(first, writer)).Add(source, path);
        }

        var (manifest, labels) = stack!.Describe();
        if (!stack.Varies && context.KnownLoci.Count == 0)
        {
            throw new InputException(
                new Place(paths[0]),
                $"read as {labels.Coding}, every call is the same or missing, so there is nothing to learn from"
            );
        }

        var layout =
            first!.RowsAreLoci && first.CanBeStacked ? ReadingHints.LociInRows : context.Hints.Layout ?? ReadingHints.IndividualsInRows;
        var hash = writer?.Finish(manifest, first.RowsAreLoci) ?? "";
        return (
            new GenotypeImport(hash, first.Format, layout, labels, stack.Ids is not null, stack.Loci is not null, stack.Missing, warnings),
            manifest
        );
    }

    /// <summary>Some of the names along each side of a file; one of the lists may be its individuals'.</summary>
    internal static List<IReadOnlyList<string>> EdgeNames(string path, ReadingHints hints)
    {
        if (OpenIfNoTable(path, new ReadingContext(hints), _ => { }) is { } source)
        {
            return [source.ColumnNames ?? []];
        }

        var table = new Table(path, hints, _ => { });
        var idColumn = CrossLayout.Of(table) is { IsRotated: false } cross
            ? cross.IdEntry
            : new TableShape(table, hints.GenotypeIds, "data.genotype_ids").IdColumn;
        return [table.Sample[0].Cells[1..], idColumn is { } column ? [.. table.Sample.Skip(1).Select(row => row.Cells[column])] : []];
    }

    private static GenotypeSource Open(string path, ReadingContext context, Action<string> warn)
    {
        if (OpenIfNoTable(path, context, warn) is { } source)
        {
            return source;
        }

        var table = new Table(path, context.Hints, warn);
        return CrossLayout.Of(table) is { } cross ? new CrossSource(table, cross, context, warn) : new TableSource(table, context, warn);
    }

    private static GenotypeSource? OpenIfNoTable(string path, ReadingContext context, Action<string> warn)
    {
        if (DataFile.Head(path, NpyHeader.Magic.Length).AsSpan().SequenceEqual(NpyHeader.Magic))
        {
            return new NpySource(path, context, warn);
        }

        if (PlinkFiles.Around(path) is { } files)
        {
            return new PlinkSource(files, context.Hints, warn);
        }

        using var lines = new LineReader(path, TextDecoding.Detect(path, context.Hints.Encoding, _ => { }));
        var line = lines.ReadLine();
        while (
            line is not null
            && !VcfSource.StartsLikeOne(line)
            && (line.StartsWith("##", StringComparison.Ordinal) || string.IsNullOrWhiteSpace(line))
        )
        {
            line = lines.ReadLine();
        }

        return VcfSource.StartsLikeOne(line)
            ? new VcfSource(path, TextDecoding.Detect(path, context.Hints.Encoding, warn), context, warn)
            : null;
    }
}
