using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading.Phenotypes;

/// <summary>Whose each row of a table of phenotypes is. An id may repeat.</summary>
internal sealed class PhenotypeIds
{
    /// <summary>In a table of thousands of counts, such as a transcriptome, ids with no telling name are looked for at the start.</summary>
    private const int MostWeighed = 100;

    /// <param name="known">The genotypes' ids; none where the table holds the genotypes itself.</param>
    public PhenotypeIds(
        Table table,
        string? hint,
        IReadOnlyList<KnownNames> known,
        IReadOnlyList<string> genotypePaths,
        IReadOnlyList<string> wanted,
        Action<string> warn
    )
    {
        // Beside its genotypes, a table has to find the ids that they will.
        var shape = new TableShape(table, rowsMayBeLoci: false);
        var forIds = known.Count == 0 && genotypePaths.Contains(table.Path) ? shape with { RowsMayBeLoci = true } : shape;
        hint ??= shape.Headings is ["FID", "IID", ..] || IsPlinksWithoutHeader(shape, known) ? "2" : null;
        Shape = forIds.WithIds(hint, IdColumns.PhenotypeKey, known, Candidates(shape, known, new NameIndex(wanted)), warn);
        if (Shape.IdColumn is not { } column)
        {
            return;
        }

        var family = Shape.Columns.Cast<int?>().FirstOrDefault(other => other != column && IsFamily(other!.Value));
        var rows = table
            .Rows(Shape.HeaderRows)
            .Select(row =>
                row[column].IsEmpty
                    ? throw new InputException(row.Place, "the id is empty")
                    : (Family: family is { } other ? row[other].ToString() : "", Id: row[column].ToString())
            )
            .ToList();
        Ids = family is null ? rows.ConvertAll(row => row.Id) : WithFamilies(rows, known, genotypePaths);
        IsPlinks = Shape.Headings is ["FID" or "IID", ..] || (!Shape.HasHeader && column == 1);
    }

    public TableShape Shape { get; }

    /// <summary>By row; null where the table has none.</summary>
    public IReadOnlyList<string>? Ids { get; }

    public bool IsPlinks { get; }

    // FID and IID are often the same, or both numbers; but a first column that the genotypes know better is the ids.
    private static bool IsPlinksWithoutHeader(TableShape shape, IReadOnlyList<KnownNames> known)
    {
        if (shape.HasHeader || shape.Table.Width < 3 || !IdChoice.AreNames(shape.Sampled(1)))
        {
            return false;
        }

        var ids = new NameIndex(known.SelectMany(names => names.Names));
        return 2
                * shape.Body.Count(row =>
                    ids.Has($"{row.Cells[0]}_{row.Cells[1]}") || (row.Cells[0] == row.Cells[1] && ids.Has(row.Cells[1]))
                )
            > shape.Body.Count();
    }

    private static IEnumerable<(int, IReadOnlyList<string>)> Candidates(TableShape shape, IReadOnlyList<KnownNames> known, NameIndex wanted)
    {
        bool IsCandidate(int column) =>
            shape.Contents[column] switch
            {
                _ when ColumnNames.IsIndividual(shape.NameOf(column)) => true,
                _ when wanted.Has(shape.NameOf(column)) => false,
                _ when ColumnNames.DescribesIndividual(shape.NameOf(column)) => ColumnNames.IsCounter(shape.NameOf(column)),
                ColumnContent.Text or ColumnContent.Letters => true,
                ColumnContent.Numbers => column < MostWeighed && IdChoice.AreNames(shape.Sampled(column)),

                // Sequences name their variants only where the two files have them in different orders.
                ColumnContent.Sequences or ColumnContent.Residues => !known.Any(names =>
                    names.Names.Count > 0 && names.Names.Zip(shape.Sampled(column)).All(pair => pair.First == pair.Second)
                ),
                _ => false,
            };
        var columns = shape.Columns.Where(IsCandidate).ToDictionary(column => column, _ => new List<string>());
        foreach (var row in shape.Table.Rows(shape.HeaderRows))
        {
            foreach (var (column, cells) in columns)
            {
                cells.Add(row[column].ToString());
            }
        }

        foreach (var (column, cells) in columns)
        {
            yield return (column, cells);
        }
    }

    /// <summary>FID_IID, where the genotypes go by that, or an id alone would be several individuals'.</summary>
    private List<string> WithFamilies(
        List<(string Family, string Id)> rows,
        IReadOnlyList<KnownNames> known,
        IReadOnlyList<string> genotypePaths
    )
    {
        var genotyped = new NameIndex(known.SelectMany(names => names.Names));
        var (own, joined) = (rows.ConvertAll(row => row.Id), rows.ConvertAll(row => $"{row.Family}_{row.Id}"));
        if (joined.Count(genotyped.Has) > own.Count(genotyped.Has))
        {
            return joined;
        }

        if (own.Distinct().Count() == joined.Distinct().Count())
        {
            return own;
        }

        // Among the genotyped few, the ids may be unique all the same.
        var pedigree = genotypePaths
            .Select(Pedigree.FileOf)
            .OfType<string>()
            .SelectMany(path => Pedigree.Rows(path, Shape.Table.Hints, _ => { }));
        var members = pedigree.Select(row => (row.Cells[0], row.Cells[1])).ToHashSet();
        return [.. rows.Zip(joined, (row, both) => members.Contains(row) && !genotyped.Has(both) ? row.Id : both)];
    }

    private bool IsFamily(int column) =>
        Shape.HasHeader
            ? Shape.NameOf(column).ToUpperInvariant() is "FID" or "FAMILY"
            : column == 0 && Shape.IdColumn == 1 && !IdChoice.Counts(Shape.Sampled(0));
}
