using System.Text.RegularExpressions;
using GenoPheno.Genetics.Reading.Genotypes;
using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading.Phenotypes;

/// <summary>Tells the layouts of phenotypes apart, and reads the traits of one file, which may hold the genotypes too.</summary>
/// <param name="wanted">The traits that the user named, if any.</param>
/// <param name="notTraits">The other columns that the user named.</param>
internal sealed class PhenotypeReader(
    IReadOnlyList<string> genotypePaths,
    IReadOnlyList<string> wanted,
    IReadOnlyList<string> notTraits,
    ReadingHints hints,
    Action<string> warn
)
{
    private List<KnownNames> GenotypeNames => field ??= genotypePaths.Count == 0 ? [] : GenotypeFormats.EdgeNames(genotypePaths[0], hints);

    /// <summary>The file's name without folder and extensions.</summary>
    public static string Stem(string path) => Path.GetFileNameWithoutExtension(Regex.Replace(path, @"\.gz$", "", RegexOptions.IgnoreCase));

    public PhenotypeFile Read(string path)
    {
        var file = Pedigree.FileOf(path) is { } pedigree ? FamReader.Read(pedigree, hints, warn) : ReadTable(path);
        var asked = new NameIndex(wanted);
        var empty = file.Traits.FindAll(trait => trait.Fault is null && trait.Values.All(double.IsNaN) && !asked.Has(trait.Name));
        if (empty.Count == file.Traits.Count)
        {
            throw new InputException(new Place(path, 1), "no column holds a numeric trait");
        }

        if (empty.Count > 0)
        {
            warn($"{path}: not read as traits, being empty: {Wording.List(empty.Select(trait => trait.Name))}");
        }

        return file with
        {
            Traits = [.. file.Traits.Except(empty)],
        };
    }

    private PhenotypeFile ReadTable(string path)
    {
        // Reading the genotypes gives the same warnings.
        var holdsGenotypes = genotypePaths.Contains(path) && (hints.ForGenotypes().Sheet == hints.Sheet || !Workbook.IsOne(path));
        var table = new Table(path, hints, holdsGenotypes ? _ => { } : warn);
        var (idHint, known) = holdsGenotypes ? (hints.PhenotypeIds ?? hints.GenotypeIds, []) : (hints.PhenotypeIds, GenotypeNames);
        var file =
            CrossLayout.Of(table) is { } cross ? OfCross(table, cross.WithIds(table, idHint, IdColumns.PhenotypeKey, known, warn))
            : !holdsGenotypes && HasTraitsInRows(table) ? Turned(table)
            : new TraitTable(
                new PhenotypeIds(table, idHint, known, genotypePaths, [.. wanted, .. notTraits], warn),
                wanted,
                notTraits,
                warn
            ).Read(holdsGenotypes);
        return file with
        {
            Reading = table.Sheet is null ? file.Reading : $"sheet {Wording.Quote(table.Sheet)}, {file.Reading}",
            NotLoci = holdsGenotypes ? file.NotLoci ?? [] : null,
        };
    }

    private PhenotypeFile OfCross(Table table, CrossLayout cross)
    {
        var entries = cross.IsRotated
            ? InRows(table, [.. table.Sample.Take(cross.Phenotypes)], cross.MapLength)
            : InColumns(table, cross.Phenotypes, cross.MapLength);
        return OfEntries(table, entries, cross.IdEntry, "an R/qtl cross");
    }

    private PhenotypeFile Turned(Table table)
    {
        var rows = table.Rows(1).Select(row => new SampleRow(row.Line, row.ToArray()[..table.Width])).Prepend(table.Sample[0]);
        return OfEntries(table, InRows(table, [.. rows], skippedCells: 1), idEntry: 0, "traits in rows");
    }

    /// <param name="skippedCells">The trait's name, and whatever else comes before the individuals in a row.</param>
    private static List<Entry> InRows(Table table, List<SampleRow> rows, int skippedCells) =>
        rows.ConvertAll(row => new Entry(
            row.Cells[0],
            new Place(table.Path, row.Line, 1),
            [.. row.Cells.Index().Skip(skippedCells).Select(cell => (cell.Item, new Place(table.Path, row.Line, cell.Index + 1)))]
        ));

    private static List<Entry> InColumns(Table table, int count, int headerRows)
    {
        List<Entry> entries =
        [
            .. table.Sample[0].Cells.Take(count).Select((name, column) => new Entry(name, table.Start with { Column = column + 1 }, [])),
        ];
        foreach (var row in table.Rows(headerRows))
        {
            for (var column = 0; column < count; column++)
            {
                entries[column].Cells.Add((row[column].ToString(), row.Place with { Column = column + 1 }));
            }
        }

        return entries;
    }

    private PhenotypeFile OfEntries(Table table, List<Entry> entries, int? idEntry, string reading)
    {
        var ids = idEntry is { } index ? UniqueNames.Of("id", entries[index].Cells) : null;
        var numeric = entries
            .Where(
                (entry, position) =>
                    position != idEntry
                    && (!ColumnNames.DescribesIndividual(entry.Name) || wanted.Contains(entry.Name))
                    && entry.Cells.Exists(cell => Cell.IsNumber(cell.Text))
            )
            .ToList();
        var traits = numeric.ConvertAll(entry =>
        {
            var trait = new TraitColumn(entry.Name, entry.Place, table.Notation, hints);
            entry.Cells.ForEach(cell => trait.Add(cell.Text, cell.Place));
            return trait.Finish(ids, numeric.Count == 1, warn);
        });
        return new(
            traits,
            entries.ConvertAll(entry => new TextColumn(entry.Name, entry.Place, ids, entry.Cells.Select(cell => cell.Text))),
            reading
        );
    }

    /// <summary>So it is in a table that is wider than long, and whose header the genotypes know.</summary>
    private bool HasTraitsInRows(Table table)
    {
        if (hints.PhenotypeLayout is { } declared)
        {
            return declared == ReadingHints.TraitsInRows;
        }

        var known = new NameIndex(table.Width > table.Sample.Count ? GenotypeNames.SelectMany(edge => edge.Names) : []);
        int Known(IEnumerable<string> names) => names.Skip(1).Count(known.Has);
        return Known(table.Sample[0].Cells) > Math.Max(2, Known(table.Sample.Select(row => row.Cells[0])));
    }

    /// <summary>A phenotype or the ids, whether in a row or a column.</summary>
    private sealed record Entry(string Name, Place Place, List<(string Text, Place Place)> Cells);
}
