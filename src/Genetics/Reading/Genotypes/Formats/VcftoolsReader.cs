using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading.Genotypes.Formats;

/// <summary>
/// What `vcftools --012` writes: a row's number, then counts of ALT, with -1 for no call. The ids and sites lie beside it.
/// </summary>
internal static class VcftoolsReader
{
    public static string[] Companions(string path)
    {
        var stem = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path;
        var startsLikeOne = PlinkFiles.ExtensionOf(path) == "012" && DataFile.Head(path, 2) is [(byte)'0', (byte)'\t'];
        return startsLikeOne || File.Exists($"{stem}.indv")
            ? [PlinkFiles.Required($"{stem}.indv", "indv"), PlinkFiles.Required($"{stem}.pos", "pos")]
            : [];
    }

    public static GenotypeSource? Open(string path, ReadingContext context, Action<string> warn)
    {
        if (Companions(path) is not [var individuals, var positions])
        {
            return null;
        }

        var (hints, table, earlier) = (context.Hints, new Table(path, context.Hints, warn), new Dictionary<string, int>());
        var ids = UniqueNames.Of("id", Words.Rows(individuals, 1, hints, warn).Select(row => (string.Join(' ', row.Cells), row.Place)));
        string Name(string site) => (earlier[site] = earlier.GetValueOrDefault(site) + 1) is > 1 and var count ? $"{site}:{count}" : site;
        List<string> loci = [.. Words.Rows(positions, 2, hints, warn).Select(row => Name($"{row.Cells[0]}:{row.Cells[1]}"))];
        if (table.Width != loci.Count + 1)
        {
            throw new InputException(table.Start, $"it has {table.Width - 1:N0} loci, and {positions} lists {loci.Count:N0}");
        }

        var grid = new Grid(table, 0, Grid.ColumnsFrom(1, table), RowsAreLoci: false)
        {
            Names = loci,
            NameOf = row =>
                int.TryParse(row[0], out var number) && number >= 0 && number < ids.Count
                    ? ids[number]
                    : throw new InputException(row.Place, $"{Wording.Quote(row[0])} is not the number, from 0, of a line of {individuals}"),
        };
        return new GridSource("vcftools' 012", grid, GenotypeCoding.Numeric("0/1/2", hints with { Missing = "-1" })) { SomeIds = ids };
    }
}
