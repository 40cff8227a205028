using System.Text.RegularExpressions;
using GenoPheno.Genetics.Reading.Text;
using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Genotypes.Formats;

/// <summary>PLINK's .raw: a pedigree, then counts of the allele that ends each locus's name, as in rs7_G or rs7_G(/A).</summary>
internal static partial class RawReader
{
    public const string Format = "PLINK .raw";

    public static GenotypeSource? Open(Table table, ReadingContext context)
    {
        var header = table.Sample[0].Cells;
        var traits = context.TraitColumns.GetValueOrDefault(table.Path) ?? [];
        if (header is not ["FID" or "#FID", "IID", "PAT", "MAT", "SEX", "PHENOTYPE", _, ..] || context.Hints.Loci is not null)
        {
            return null;
        }

        // --recode AD adds a column for each locus's heterozygotes.
        int[] columns =
        [
            .. Grid.ColumnsFrom(Pedigree.Columns, table)
                .Except(traits)
                .Where(column => !header[column].EndsWith("_HET", StringComparison.Ordinal)),
        ];
        if (columns.Length == 0 || !columns.All(column => Counted().IsMatch(header[column])))
        {
            return null;
        }

        // Ids that are unique in the sample and repeat later are refused as repeated, and not mistaken.
        var sampled = table.Sample.Skip(1).Select(row => (row.Cells, new Place(table.Path, row.Line))).ToList();
        var (ids, known) = (Pedigree.Ids(sampled), new NameIndex(context.KnownIds));
        var needsFamily =
            sampled.Count > 0 && (ids[0] != sampled[0].Cells[1] || (!ids.Any(known.Has) && known.Has($"{sampled[0].Cells[0]}_{ids[0]}")));
        var grid = new Grid(table, 1, columns, RowsAreLoci: false)
        {
            Names = table.Names("locus", 0, columns),
            NameOf = row => needsFamily ? $"{row[0]}_{row[1]}" : row[1].ToString(),
        };
        return new GridSource(Format, grid, CodingChoice.Fixed("0/1/2", context))
        {
            AllelesAlongRow = [.. grid.Names.Select(name => Split(name)!.Value.Alleles)],
            SomeIds = ids,
        };
    }

    /// <summary>A locus's own name and its alleles, of which the counted one is high; null if the name is not of this form.</summary>
    public static (string Site, Alleles Alleles)? Split(string name) =>
        Counted().Match(name) is { Success: true, Groups: var parts }
            ? (parts["site"].Value, new Alleles(PlinkSource.Allele(parts["other"].Value), PlinkSource.Allele(parts["counted"].Value)))
            : null;

    [GeneratedRegex(@"^(?<site>.+)_(?<counted>[^_(]+)(\(/(?<other>[^)]+)\))?$")]
    private static partial Regex Counted();
}
