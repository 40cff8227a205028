using GenoPheno.Genetics.Reading.Genotypes.Formats;
using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading.Genotypes;

/// <summary>Tells the formats apart. Each reader gives null for a file that is not its own, and a plain table is what remains.</summary>
internal static class GenotypeFormats
{
    public static GenotypeSource Open(string path, ReadingContext context, Action<string> warn)
    {
        if (OpenIfNoTable(path, context, warn) is { } source)
        {
            return source;
        }

        var table = new Table(path, context.Hints.ForGenotypes(), warn);
        return OpenIfNamedTable(table, context, warn) ?? CrossReader.Open(table, context, warn) ?? TableReader.Open(table, context, warn);
    }

    /// <summary>The file, and those beside it that are read with it.</summary>
    public static IEnumerable<string> FilesOf(string path) =>
        PlinkFiles.Around(path) is { } set
            ? [set.Bed, set.Bim, set.Fam]
            : [path, .. PedReader.Companions(path), .. VcftoolsReader.Companions(path)];

    /// <summary>Some of the names along each side of a file; one of the lists may be its individuals'.</summary>
    public static List<KnownNames> EdgeNames(string path, ReadingHints hints)
    {
        static List<KnownNames> Of(GenotypeSource source) =>
            [new(source.SomeIds ?? (source.RowsAreLoci ? source.ColumnNames : null) ?? [])];
        var context = new ReadingContext(hints);
        if (OpenIfNoTable(path, context, _ => { }) is { } source)
        {
            return Of(source);
        }

        var table = new Table(path, hints.ForGenotypes(), _ => { });
        if (OpenIfNamedTable(table, context, _ => { }) is { } named)
        {
            return Of(named);
        }

        if (CrossLayout.Of(table) is { } cross)
        {
            var declared = hints.GenotypeIds is null ? null : cross.WithIds(table, hints.GenotypeIds, IdColumns.GenotypeKey, [], _ => { });
            var possible = cross.PossibleIds(table).Where(each => declared is null || each.Entry == declared.IdEntry);
            return [.. possible.Select(each => new KnownNames(each.Cells, each.Name)), new([])];
        }

        var shape = new TableShape(table);
        var columns =
            hints.GenotypeIds is not { } hint ? TableReader.PossibleIds(shape)
            : hint == ReadingHints.NoIds ? []
            : [shape.Named(hint, IdColumns.GenotypeKey)];
        return
        [
            .. columns.Select(column => new KnownNames([.. shape.Sampled(column)], shape.Headings?[column])
            {
                Whole = shape.Cells(column),
            }),
            new([.. shape.Headings?.Skip(1) ?? []]),
        ];
    }

    private static GenotypeSource? OpenIfNoTable(string path, ReadingContext context, Action<string> warn) =>
        DataFile.Head(path, NpyHeader.Magic.Length).AsSpan().SequenceEqual(NpyHeader.Magic) ? new NpySource(path, context, warn)
        : PlinkFiles.Around(path) is { } files ? new PlinkSource(files, context, warn)
        : PedReader.Open(path, context, warn) ?? VcftoolsReader.Open(path, context, warn) ?? VcfSource.Open(path, context, warn);

    private static GenotypeSource? OpenIfNamedTable(Table table, ReadingContext context, Action<string> warn) =>
        HapMapReader.Open(table, context, warn)
        ?? TasselReader.Open(table, context, warn)
        ?? DartReader.Open(table, context)
        ?? RawReader.Open(table, context)
        ?? TrawReader.Open(table, context)
        ?? BimbamReader.Open(table, context);
}
