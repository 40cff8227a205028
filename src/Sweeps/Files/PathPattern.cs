using System.Text.RegularExpressions;
using GenoPheno.Genetics;

namespace GenoPheno.Sweeps.Files;

/// <summary>Paths as users write them: relative, under <c>~</c>, or with the wildcards * and ?.</summary>
public static partial class PathPattern
{
    private static readonly EnumerationOptions Matching = new() { MatchType = MatchType.Simple };

    public static string Absolute(string pattern, string folder) =>
        Path.GetFullPath(
            pattern is ['~', '/', .. var rest]
                ? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), rest)
                : pattern,
            folder
        );

    /// <summary>For a command's arguments, where a quoted pattern is expanded as in a sweep file.</summary>
    public static List<string> Require(IEnumerable<string> patterns) =>
        [
            .. patterns.SelectMany(pattern =>
                File.Exists(pattern) ? [pattern]
                : pattern.Length > 0 && Expand(Absolute(pattern, Environment.CurrentDirectory)) is [_, ..] files ? files
                : throw new InputException(new Place(pattern), Directory.Exists(pattern) ? "a folder, not a file" : "no such file")
            ),
        ];

    /// <summary>
    /// The files that match, with numbers in their natural order, so that part 2 comes before part 10. A PLINK prefix matches its .bed.
    /// </summary>
    public static List<string> Expand(string path) =>
        [
            .. Entries(path)
                .DefaultIfEmpty($"{path}.bed")
                .Where(File.Exists)
                .OrderBy(file => Digits().Replace(file, number => number.Value.PadLeft(20, '0')), StringComparer.Ordinal),
        ];

    // A name that exists is taken as it stands, whatever characters it holds.
    private static IEnumerable<string> Entries(string path) =>
        Path.Exists(path) ? [path]
        : !path.AsSpan().ContainsAny('*', '?') || Path.GetDirectoryName(path) is not { } parent ? []
        : Entries(parent)
            .Where(Directory.Exists)
            .SelectMany(folder => Directory.EnumerateFileSystemEntries(folder, Path.GetFileName(path), Matching));

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
