using System.Text.RegularExpressions;
using GenoPheno.Genetics.Reading.Genotypes;
using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading.Phenotypes;

/// <summary>Reads the traits of one file, which may hold the genotypes too.</summary>
/// <param name="wanted">The traits that the user named, if any.</param>
internal sealed partial class PhenotypeReader(
    IReadOnlyList<string> genotypePaths,
    IReadOnlyList<string> wanted,
    ReadingHints hints,
    Action<string> warn
)
{
    private List<IReadOnlyList<string>> GenotypeNames =>
        field ??= genotypePaths.Count == 0 ? [] : GenotypeFiles.EdgeNames(genotypePaths[0], hints);

    public List<TextColumn> Columns { get; } = [];

    /// <summary>The file's name without folder and extensions.</summary>
    public static string Stem(string path) => Path.GetFileNameWithoutExtension(Regex.Replace(path, @"\.gz$", "", RegexOptions.IgnoreCase));

    public List<Trait> Read(string path)
    {
        var holdsGenotypes = genotypePaths.Contains(path);

        // Reading the genotypes gives the same warnings.
        Action<string> warnOnce = !holdsGenotypes ? warn : _ => { };
        var traits = PlinkFiles.Around(path) is { } plink ? [OfFam(plink.Fam)] : Read(new Table(path, hints, warnOnce), holdsGenotypes);
        return traits.Count > 0 ? traits : throw new InputException(new Place(path, 1), "no column holds a numeric trait");
    }

    private List<Trait> InColumns(Table table, int headerRows, int? idColumn, int[] columns, Func<int, string> nameOf)
    {
        var isPlinks = idColumn == 1 && (headerRows == 0 || table.Sample[0].Cells[0].TrimStart('#') == "FID");
        var traits = Array.ConvertAll(columns, column => new TraitColumn(
            nameOf(column),
            table.Start with
            {
                Column = column + 1,
            },
            table.DecimalMark,
            hints,
            isPlinks
        ));
        var ids = new UniqueNames("id");
        foreach (var row in table.Rows(headerRows))
        {
            if (idColumn is { } id)
            {
                ids.Add(row[id].ToString(), row.Place);
            }

            for (var i = 0; i < columns.Length; i++)
            {
                traits[i].Add(row[columns[i]], row.Place with { Column = columns[i] + 1 });
            }
        }

        Columns.AddRange(
            Enumerable.Range(0, table.Width).Select(column => new TextColumn(
                nameOf(column),
                table.Start with { Column = column + 1 },
                idColumn is null ? null : ids.Names,
                table.Rows(headerRows).Select(row => row[column].ToString())
            ))
        );
        return [.. traits.Select(trait => trait.Finish(idColumn is null ? null : ids.Names, columns.Length == 1))];
    }

    /// <param name="skippedCells">The trait's name, and whatever else comes before the individuals in a row.</param>
    private List<Trait> InRows(Table table, List<SampleRow> rows, int? idRow, int skippedCells)
    {
        IEnumerable<(string Text, Place Place)> Cells(SampleRow row) =>
            row.Cells.Index().Skip(skippedCells).Select(cell => (cell.Item, new Place(table.Path, row.Line, cell.Index + 1)));
        var ids = new UniqueNames("id");
        (idRow is { } index ? Cells(rows[index]) : []).ToList().ForEach(cell => ids.Add(cell.Text, cell.Place));
        var numeric = rows.Where(
                (row, index) =>
                    index != idRow && !ColumnNames.DescribesIndividual(row.Cells[0]) && Cells(row).Any(cell => Cell.IsNumber(cell.Text))
            )
            .ToList();
        return numeric.ConvertAll(row =>
        {
            var trait = new TraitColumn(row.Cells[0], new Place(table.Path, row.Line, 1), table.DecimalMark, hints);
            Cells(row).ToList().ForEach(cell => trait.Add(cell.Text, cell.Place));
            return trait.Finish(idRow is null ? null : ids.Names, numeric.Count == 1);
        });
    }

    // Dryad's yeast files each hold one environment's "Fitness", and carry the environment in their name.
    private static List<Trait> NamedAfterFile(List<Trait> traits, string path, bool hasHeader)
    {
        var dryad = DryadName().Match(Stem(path));
        return traits.Count(trait => !trait.IsUncertainty) == 1 && (dryad.Success || !hasHeader)
            ? traits.ConvertAll(trait =>
                trait.IsUncertainty ? trait : trait with { Name = dryad.Success ? dryad.Groups[1].Value : Stem(path) }
            )
            : traits;
    }

    private List<Trait> Read(Table table, bool holdsGenotypes)
    {
        if (CrossLayout.Of(table) is { } cross)
        {
            var names = table.Sample[0].Cells;
            bool IsTrait(int column) =>
                column != cross.IdEntry
                && (!ColumnNames.DescribesIndividual(names[column]) || wanted.Contains(names[column]))
                && table.Sample.Any(row => Cell.IsNumber(row.Cells[column]));
            return cross.IsRotated
                ? InRows(table, [.. table.Sample.Take(cross.Phenotypes)], cross.IdEntry, cross.MapLength)
                : InColumns(table, cross.MapLength, cross.IdEntry, [.. Enumerable.Range(0, cross.Phenotypes).Where(IsTrait)], column =>
                    names[column]
                );
        }

        if (!holdsGenotypes && HasTraitsInRows(table))
        {
            return InRows(
                table,
                [table.Sample[0], .. table.Rows(1).Select(row => new SampleRow(row.Line, row.ToArray()[..table.Width]))],
                idRow: 0,
                skippedCells: 1
            );
        }

        var shape = new TableShape(
            table,
            hints.PhenotypeIds ?? (holdsGenotypes ? hints.GenotypeIds : null),
            "data.phenotype_ids",
            rowsMayBeLoci: false
        );
        if (!holdsGenotypes && hints.PhenotypeIds is null && ColumnOfKnownIds(table, shape) is { } known)
        {
            warn(
                $"{table.Path}: {Wording.Quote(shape.NameOf(known))} holds the genotypes' ids, and is taken as the id column; set data.phenotype_ids if it is not"
            );
            shape = new TableShape(table, $"{known + 1}", "data.phenotype_ids", rowsMayBeLoci: false);
        }

        return NamedAfterFile(
            InColumns(
                table,
                shape.HeaderRows,
                shape.IdColumn,
                new TraitFinder(table, shape, wanted, warn).Find(holdsGenotypes),
                shape.NameOf
            ),
            table.Path,
            shape.HasHeader
        );
    }

    /// <summary>So it is in a table that is wider than long, and whose header the genotypes know.</summary>
    private bool HasTraitsInRows(Table table)
    {
        if (hints.PhenotypeLayout is { } declared)
        {
            return declared == ReadingHints.TraitsInRows;
        }

        var known = new NameIndex(table.Width > table.Sample.Count ? GenotypeNames.SelectMany(edge => edge) : []);
        int Known(IEnumerable<string> names) => names.Skip(1).Count(name => known.Find(name) is not null);
        return Known(table.Sample[0].Cells) > Math.Max(2, Known(table.Sample.Select(row => row.Cells[0])));
    }

    /// <summary>Ids under a heading that does not say so, in a table that has no id column or only a row counter.</summary>
    private int? ColumnOfKnownIds(Table table, TableShape shape)
    {
        foreach (
            var column in shape.ValueColumns.Where(column =>
                (shape.IdColumn is null || shape.IsCounted || !shape.HasHeader) && shape.CouldHoldIds(column)
            )
        )
        {
            var cells = new NameIndex(table.Rows(shape.HeaderRows).Select(row => row[column].ToString()));
            if (
                GenotypeNames.Exists(edge => edge.Count > 2 && 2 * edge.Distinct().Count(name => cells.Find(name) is not null) > edge.Count)
            )
            {
                return column;
            }
        }

        return null;
    }

    private Trait OfFam(string path)
    {
        const int Column = 5;
        var (rows, trait) = (
            PlinkFiles.Rows(path, hints, warn),
            new TraitColumn("phenotype", new Place(path, 1, Column + 1), '.', hints, isPlinks: true)
        );

        // Cases are 2 and controls 1, and then 0 is missing too.
        var isCaseControl =
            rows.TrueForAll(row => row.Cells[Column] is "-9" or "0" or "1" or "2") && rows.Exists(row => row.Cells[Column] == "2");
        rows.ForEach(row => trait.Add(isCaseControl && row.Cells[Column] == "0" ? "" : row.Cells[Column], row.Place));
        return trait.Finish(PlinkFiles.Ids(rows), isAlone: true);
    }

    [GeneratedRegex("^pheno_data_(.+)$", RegexOptions.IgnoreCase)]
    private static partial Regex DryadName();
}
