using GenoPheno.Genetics.Reading.Genotypes.Sites;
using GenoPheno.Genetics.Reading.Text;
using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Genotypes.Formats;

/// <summary>PLINK's .traw: a row for each locus, with counts of one allele under FID_IID. It reads as the .bed would.</summary>
internal static class TrawReader
{
    private const int FirstSample = 6;

    public static GenotypeSource? Open(Table table, ReadingContext context)
    {
        if (table.Sample[0].Cells is not ["CHR" or "#CHR", "SNP", _, "POS", "COUNTED", "ALT", _, ..])
        {
            return null;
        }

        static (string Counted, string Other) Alleles(RowReader row) =>
            (PlinkSource.Allele(row[4].ToString()), PlinkSource.Allele(row[5].ToString()));
        var (columns, names) = (Grid.ColumnsFrom(FirstSample, table), new SiteNames(context.Trained));
        var grid = new Grid(table, 1, columns, RowsAreLoci: true)
        {
            Names = Ids(table.Names("id", 0, columns), new NameIndex(context.KnownIds)),
            NameOf = row => PlinkSource.Name(names, row[1].ToString(), row[0].ToString(), row[3].ToString(), Alleles(row)),
        };
        return new GridSource("PLINK .traw", grid, CodingChoice.Fixed("0/1/2", context))
        {
            AllelesOf = row =>
                Alleles(row) is var (counted, other) && Locus.AreInOrder(counted, other)
                    ? (new Alleles(counted, other), true)
                    : (new Alleles(other, counted), false),
        };
    }

    /// <summary>
    /// Either part of FID_IID may hold an underscore, so the phenotypes say where it divides, or else the name itself does.
    /// </summary>
    private static IReadOnlyList<string> Ids(IReadOnlyList<string> joined, NameIndex known)
    {
        string Own(string name)
        {
            var tails = name.Index().Where(each => each.Item == '_').Select(each => name[(each.Index + 1)..]).ToList();
            return tails.Find(known.Has) ?? tails.Find(tail => name == $"{tail}_{tail}") ?? (tails is [[_, ..] only] ? only : name);
        }

        List<string> own = [.. joined.Select(Own)];
        return own.Distinct().Count() == own.Count && own.Count(known.Has) >= joined.Count(known.Has) ? own : joined;
    }
}
