using GenoPheno.Genetics.Reading.Genotypes.Sites;
using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading.Genotypes.Formats;

/// <summary>PLINK's .ped with its .map, and the transposed .tped with its .tfam. Both spell out the two alleles of each call.</summary>
internal static class PedReader
{
    private const int MapColumns = 4;

    public static string[] Companions(string path) =>
        PlinkFiles.ExtensionOf(path) switch
        {
            "ped" when Pedigree.FileOf(path) is not null => [PlinkFiles.Required(path, "map")],
            "tped" => [PlinkFiles.Required(path, "tfam")],
            _ => [],
        };

    public static GenotypeSource? Open(string path, ReadingContext context, Action<string> warn)
    {
        if (Companions(path) is not [var companion])
        {
            return null;
        }

        var (hints, coder) = (context.Hints, new SiteCoder(path, context.Trained, warn));
        var isTransposed = PlinkFiles.ExtensionOf(path) == "tped";
        var ids = Pedigree.Ids(Pedigree.Rows(isTransposed ? companion : path, hints, warn));
        static string Name(string[] cells, int position) => cells[1] == "." ? $"{cells[0]}:{cells[position]}" : cells[1];
        if (isTransposed)
        {
            var sites = Words
                .Rows(path, MapColumns, hints, warn)
                .Select(row => new CallRow(Name(row.Cells, 3), Calls(row, MapColumns, ids.Count, hints), row.Place));
            return new SitesInRows("PLINK .tped", Locus.Alphabetical, ids, sites, coder);
        }

        // A .map may leave out the distance in centimorgans.
        var loci = UniqueNames.Of(
            "locus",
            Words
                .Rows(companion, MapColumns - 1, hints, warn)
                .Select(row => (Name(row.Cells, Math.Min(3, row.Cells.Length - 1)), row.Place))
        );
        var rows = Words
            .Rows(path, Pedigree.Columns, hints, _ => { })
            .Zip(ids, (row, id) => new CallRow(id, Calls(row, Pedigree.Columns, loci.Count, hints), row.Place));
        return new SitesInColumns("PLINK .ped", Locus.Alphabetical, loci, rows, coder) { SomeIds = ids };
    }

    private static Call[] Calls((string[] Cells, Place Place) row, int skipped, int count, ReadingHints hints)
    {
        // PLINK's compound-genotypes writes AG for A G.
        var cells = row.Cells[skipped..];
        var alleles =
            cells.Length == 2 * count ? cells
            : cells.Length == count && cells.All(cell => cell.Length == 2) ? [.. cells.SelectMany(cell => new[] { cell[..1], cell[1..] })]
            : throw Words.Ragged(row.Cells, skipped + (2 * count), row.Place);
        string? Allele(string cell) =>
            cell is "0" or "N" or "NA" or "." or "?" or "-9" || cell == hints.Missing ? null : cell.ToUpperInvariant();
        return [.. Enumerable.Range(0, count).Select(i => new Call(Allele(alleles[2 * i]), Allele(alleles[(2 * i) + 1])))];
    }
}
