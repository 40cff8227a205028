using System.Text.RegularExpressions;

namespace GenoPheno.Genetics.Reading.Genotypes.Sites;

/// <summary>
/// The residues that each site of some sequences has, the commonest first: MK[TA].Y, with a dot where none is known. It follows the
/// alphabet in their coding, and so tells a model of the sites that never varied, which are no loci.
/// </summary>
internal sealed partial record SequencePattern(IReadOnlyList<string> Sites)
{
    private const string Prefix = "pos";
    private const string Joint = " like ";

    /// <summary>Whether the sequences came whole, and not as mutations, which show only some sites.</summary>
    public bool IsWhole => !Sites.Contains("");

    public static string SiteName(int position) => $"{Prefix}{position + 1}";

    public static SequencePattern? In(string? coding) =>
        coding?.Split(Joint) is [_, var pattern] ? new([.. Site().Matches(pattern).Select(site => site.Value.Trim('[', ']', '.'))]) : null;

    public static string? Without(string? coding) => coding?.Split(Joint)[0];

    public string After(string alphabet) =>
        alphabet + Joint + string.Concat(Sites.Select(site => site.Length > 1 ? $"[{site}]" : site.PadRight(1, '.')));

    /// <returns>Null for a site of which nothing is known.</returns>
    public bool? Has(string site, string allele) =>
        site.StartsWith(Prefix, StringComparison.Ordinal) && int.TryParse(site.AsSpan(Prefix.Length), out var number)
            ? Sites.ElementAtOrDefault(number - 1) is [_, ..] residues ? residues.Contains(allele, StringComparison.Ordinal) : null
            : null;

    [GeneratedRegex(@"\[[^\]]*\]|.")]
    private static partial Regex Site();
}
