using System.Text.RegularExpressions;
using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading;

/// <summary>A PLINK 1 fileset: calls in the .bed, loci in the .bim and individuals in the .fam.</summary>
internal sealed partial record PlinkFiles(string Bed, string Bim, string Fam)
{
    private const int Columns = 6;

    public static ReadOnlySpan<byte> Magic => [0x6C, 0x1B];

    /// <summary>The set that a file belongs to, whichever of the three it is; null if it is none.</summary>
    public static PlinkFiles? Around(string path)
    {
        var stem = Extension().Replace(path, "");
        string? Beside(string extension) => ((string[])[$"{stem}.{extension}", $"{stem}.{extension}.gz"]).FirstOrDefault(File.Exists);
        string Required(string extension) =>
            Beside(extension) ?? throw new InputException(new Place(path), $"a PLINK .bed needs {stem}.{extension} beside it");
        var bed = path == Beside("bim") || path == Beside("fam") ? Beside("bed") : path;
        return bed is not null && DataFile.Head(bed, Magic.Length).AsSpan().SequenceEqual(Magic)
            ? new(bed, Required("bim"), Required("fam"))
            : null;
    }

    public static List<(string[] Cells, Place Place)> Rows(string path, ReadingHints hints, Action<string> warn)
    {
        using var reader = new LineReader(path, TextDecoding.Detect(path, hints.Encoding, warn));
        var rows = new List<(string[], Place)>();
        while (reader.ReadLine() is { } line)
        {
            DataLimits.Check(rows.Count, 0, reader.Place);
            if (line.Split(default(char[]), StringSplitOptions.RemoveEmptyEntries) is [_, ..] cells)
            {
                rows.Add(
                    cells.Length >= Columns
                        ? (cells, reader.Place)
                        : throw new InputException(
                            reader.Place,
                            $"ragged row: it has {Wording.Count(cells.Length, "cell")}, and PLINK writes {Columns}"
                        )
                );
            }
        }

        return rows.Count > 0 ? rows : throw new InputException(new Place(path), "the file is empty");
    }

    /// <summary>The individuals' own ids, or where those repeat between families, FID_IID as PLINK would write it.</summary>
    public static IReadOnlyList<string> Ids(List<(string[] Cells, Place Place)> fam)
    {
        var needsFamily = fam.DistinctBy(row => row.Cells[1]).Count() < fam.DistinctBy(row => (row.Cells[0], row.Cells[1])).Count();
        var ids = new UniqueNames("id");
        fam.ForEach(row => ids.Add(needsFamily ? $"{row.Cells[0]}_{row.Cells[1]}" : row.Cells[1], row.Place));
        return ids.Names;
    }

    [GeneratedRegex(@"\.[^./\\]*(\.gz)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Extension();
}
