using GenoPheno.Genetics.Reading.Genotypes.Sites;
using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading.Genotypes.Formats;

/// <summary>HapMap, as TASSEL and GAPIT have it: eleven columns about each site, then calls such as AG or R.</summary>
internal static class HapMapReader
{
    private const int FirstSample = 11;

    public static GenotypeSource? Open(Table table, ReadingContext context, Action<string> warn)
    {
        var header = Array.ConvertAll(table.Sample[0].Cells[..Math.Min(table.Width, FirstSample)], cell => cell.ToLowerInvariant());
        if (table.Width <= FirstSample || header is not [_, "alleles" or "allele", _, _, "strand", ['a', 's', 's', ..], ..])
        {
            return null;
        }

        var columns = Grid.ColumnsFrom(FirstSample, table);
        var grid = new Grid(table, 1, columns, RowsAreLoci: true)
        {
            Names = table.Names("id", 0, columns),
            NameOf = row => row[0].ToString(),
        };
        var sample = grid.Sample();
        if (2 * sample.Count(cell => Cell.IsNumber(cell.Text)) > sample.Count(cell => !Cell.IsNoCall(cell.Text)))
        {
            return new GridSource("numeric HapMap", grid, CodingChoice.OfCells(sample, table.DecimalMark, context, warn));
        }

        // A dash is a deletion where the site lists one.
        var (bases, indels) = (
            new Alphabet { Name = Alphabet.Dna, Missing = context.Hints.Missing },
            new Alphabet
            {
                Name = Alphabet.Dna,
                Missing = context.Hints.Missing,
                AlsoAlleles = "+-",
            }
        );
        return grid.Spelt(
            "HapMap",
            row => row[1].ContainsAny('+', '-') ? indels : bases,
            Locus.Alphabetical,
            new SiteCoder(table.Path, context.Trained, warn)
        );
    }
}
