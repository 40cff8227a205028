using System.Text.RegularExpressions;

namespace GenoPheno.Genetics.Reading;

/// <summary>A PLINK 1 fileset: calls in the .bed, loci in the .bim and individuals in the .fam.</summary>
internal sealed partial record PlinkFiles(string Bed, string Bim, string Fam)
{
    public static ReadOnlySpan<byte> Magic => [0x6C, 0x1B];

    /// <summary>The set that a file belongs to, whichever of the three it is; null if it is none.</summary>
    public static PlinkFiles? Around(string path)
    {
        var bed = path == Beside(path, "bim") || path == Beside(path, "fam") ? Beside(path, "bed") : path;
        return bed is not null && DataFile.Head(bed, Magic.Length).AsSpan().SequenceEqual(Magic)
            ? new(bed, Required(bed, "bim"), Required(bed, "fam"))
            : null;
    }

    /// <summary>In lower case, with no dot and no .gz.</summary>
    public static string ExtensionOf(string path) => Extension().Match(path).Groups[1].Value.ToLowerInvariant();

    /// <summary>The file of the same name with another extension, plain or gzipped.</summary>
    public static string? Beside(string path, string extension) =>
        ((string[])[$"{Stem(path)}.{extension}", $"{Stem(path)}.{extension}.gz"]).FirstOrDefault(File.Exists);

    public static string Required(string path, string extension) =>
        Beside(path, extension) ?? throw new InputException(new Place(path), $"this kind of file needs {Stem(path)}.{extension} beside it");

    private static string Stem(string path) => Extension().Replace(path, "");

    [GeneratedRegex(@"\.([^./\\]*)(\.gz)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Extension();
}
