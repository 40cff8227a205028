using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading;

/// <summary>The six columns with which PLINK describes an individual: family, id, father, mother, sex and phenotype.</summary>
internal static class Pedigree
{
    public const int Columns = 6;

    /// <summary>The file that has them, if <paramref name="path"/> is any of PLINK's that have no header.</summary>
    public static string? FileOf(string path) =>
        PlinkFiles.Around(path)?.Fam
        ?? PlinkFiles.ExtensionOf(path) switch
        {
            "tped" => PlinkFiles.Required(path, "tfam"),
            "fam" or "tfam" or "ped" when !HasHeader(path) => path,
            _ => null,
        };

    /// <summary>With any further phenotypes, but without a .ped's calls.</summary>
    public static List<(string[] Cells, Place Place)> Rows(string path, ReadingHints hints, Action<string> warn)
    {
        var hasCalls = PlinkFiles.ExtensionOf(path) == "ped" && PlinkFiles.Beside(path, "map") is not null;
        return [.. Words.Rows(path, Columns, hints, warn).Select(row => hasCalls ? (row.Cells[..Columns], row.Place) : row)];
    }

    /// <summary>The individuals' own ids, or where those repeat between families, FID_IID as PLINK would write it.</summary>
    public static IReadOnlyList<string> Ids(List<(string[] Cells, Place Place)> rows)
    {
        var needsFamily = rows.DistinctBy(row => row.Cells[1]).Count() < rows.DistinctBy(row => (row.Cells[0], row.Cells[1])).Count();
        return UniqueNames.Of("id", rows.Select(row => (needsFamily ? $"{row.Cells[0]}_{row.Cells[1]}" : row.Cells[1], row.Place)));
    }

    // EPACTS and others give these extensions to ordinary tables.
    private static bool HasHeader(string path) =>
        Words.Rows(path, 1, new ReadingHints(), _ => { }).First().Cells is var first && (first.Length < Columns || first[4].Length > 2);
}
