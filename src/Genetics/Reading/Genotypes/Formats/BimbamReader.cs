using GenoPheno.Genetics.Reading.Text;
using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Genotypes.Formats;

/// <summary>BIMBAM's mean genotypes, as GEMMA reads them: no header; a locus, its two alleles, and the dosages of the first.</summary>
internal static class BimbamReader
{
    private const int FirstSample = 3;

    public static GenotypeSource? Open(Table table, ReadingContext context)
    {
        static bool IsAllele(string cell) =>
            Cell.IsAllele(cell) || cell is "-" or "0" || (cell.Length > 0 && !cell.AsSpan().ContainsAnyExcept("ACGT"));
        static bool IsLocus(string[] cells) =>
            IsAllele(cells[1]) && IsAllele(cells[2]) && !(Cell.IsNumber(cells[1]) && Cell.IsNumber(cells[2])) && cells[1] != cells[2];
        static bool IsDosage(string cell) => Cell.AsNumber(cell) is >= 0 and <= 2 || Cell.IsMissing(cell);
        var first = table.Sample[0].Cells;
        if (
            table.Width <= FirstSample
            || context.Hints.Layout == ReadingHints.IndividualsInRows
            || !first.Skip(FirstSample).All(IsDosage)
            || !first.Skip(FirstSample).Any(cell => Cell.IsNumber(cell))
            || !table.Sample.All(row => IsLocus(row.Cells))
        )
        {
            return null;
        }

        // GEMMA ignores the alleles, so many files have the same two throughout.
        var namesAlleles = table.Sample.DistinctBy(row => (row.Cells[1], row.Cells[2])).Skip(1).Any();
        var grid = new Grid(table, 0, Grid.ColumnsFrom(FirstSample, table), RowsAreLoci: true) { NameOf = row => row[0].ToString() };
        return new GridSource("BIMBAM", grid, CodingChoice.Fixed("0/1/2", context))
        {
            AllelesOf = row =>
                (namesAlleles ? new Alleles(PlinkSource.Allele(row[2].ToString()), PlinkSource.Allele(row[1].ToString())) : null, false),
        };
    }
}
