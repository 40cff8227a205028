using System.Text.RegularExpressions;
using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading.Phenotypes;

/// <summary>Reads the traits of one table, which may hold the genotypes too.</summary>
internal static partial class PhenotypeReader
{
    /// <param name="wanted">The traits that the user named, if any.</param>
    public static List<Trait> Read(string path, bool holdsGenotypes, IReadOnlyList<string> wanted, ReadingHints hints, Action<string> warn)
    {
        var table = new Table(path, hints, holdsGenotypes ? _ => { } : warn);
        var shape = new TableShape(table, hints.PhenotypeIds ?? (holdsGenotypes ? hints.GenotypeIds : null), "data.phenotype_ids");
        var columns = TraitColumns(table, shape, holdsGenotypes, new NameIndex(wanted), warn);
        if (columns.Length == 0)
        {
            throw new InputException(table.Start, "no column holds a numeric trait");
        }

        var ids = new UniqueNames("id");
        var values = Array.ConvertAll(columns, _ => new List<double>());
        var faults = new InputException?[columns.Length];
        foreach (var row in table.Rows(shape.HeaderRows))
        {
            DataLimits.Check(values[0].Count + 1, 0, row.Place);
            if (shape.IdColumn is { } id)
            {
                ids.Add(row[id].ToString(), row.Place);
            }

            for (var i = 0; i < columns.Length; i++)
            {
                var cell = row[columns[i]];
                var isNumber = Cell.TryNumber(cell, table.DecimalMark, out var value);
                values[i].Add(isNumber ? value + 0.0 : double.NaN);
                if (!isNumber && !Cell.IsMissing(cell))
                {
                    faults[i] ??= Table.NotANumber(cell, row.Place with { Column = columns[i] + 1 });
                }
            }
        }

        var traits = columns.Select((column, i) =>
            new Trait(shape.NameOf(column), table.Start with { Column = column + 1 }, shape.IdColumn is null ? null : ids.Names, [.. values[i]])
            {
                IsUncertainty = columns.Length > 1 && ColumnNames.IsUncertainty(shape.NameOf(column)),
                Fault = faults[i],
            });
        return NamedAfterFile([.. traits], path, shape.HasHeader);
    }

    /// <summary>The file's name without folder and extensions.</summary>
    public static string Stem(string path) => Path.GetFileNameWithoutExtension(Regex.Replace(path, @"\.gz$", "", RegexOptions.IgnoreCase));

    // Dryad's yeast files each hold one environment's "Fitness", and carry the environment in their name.
    private static List<Trait> NamedAfterFile(List<Trait> traits, string path, bool hasHeader)
    {
        var dryad = DryadName().Match(Stem(path));
        return traits.Count(trait => !trait.IsUncertainty) == 1 && (dryad.Success || !hasHeader)
            ? traits.ConvertAll(trait => trait.IsUncertainty ? trait : trait with { Name = dryad.Success ? dryad.Groups[1].Value : Stem(path) })
            : traits;
    }

    private static int[] TraitColumns(Table table, TableShape shape, bool holdsGenotypes, NameIndex wanted, Action<string> warn)
    {
        bool IsNumeric(int column) => shape.Contents[column] != ColumnContent.Sequences && shape.Body.Any(row => Cell.IsNumber(row.Cells[column]));
        bool IsWanted(int column) => wanted.Find(shape.NameOf(column)) is not null;
        List<int> Holding(ColumnContent content) => [.. shape.ValueColumns.Where(column => shape.Contents[column] == content && !IsWanted(column))];

        var (calls, fractions) = (Holding(ColumnContent.Calls), Holding(ColumnContent.Fractions));
        var loci = shape.SequenceColumn is { } sequence ? (calls.Count == shape.Body.First().Cells[sequence].Length ? calls : [])
            : !holdsGenotypes ? []
            : [.. calls, .. Holding(ColumnContent.Empty), .. fractions.Count > calls.Count ? fractions : []];
        var named = Enumerable.Range(0, table.Width).Where(column => column != shape.IdColumn && IsWanted(column));
        var traits = shape.ValueColumns.Except(loci).Where(column => IsNumeric(column) || shape.Contents[column] == ColumnContent.Empty).Union(named).Order().ToArray();
        if (traits.Length == 0 && holdsGenotypes && fractions.Count > 0)
        {
            throw new InputException(table.Start, "traits cannot be told from genotype probabilities here; name the traits in data.environments");
        }

        var text = shape.ValueColumns.Except(loci).Except(traits).Where(column => column != shape.SequenceColumn).ToList();
        if (text.Count > 0 && !holdsGenotypes)
        {
            warn($"{table.Path}: not numeric, so not read as traits: {Wording.List(text.Select(shape.NameOf))}");
        }

        return traits;
    }

    [GeneratedRegex("^pheno_data_(.+)$", RegexOptions.IgnoreCase)]
    private static partial Regex DryadName();
}
