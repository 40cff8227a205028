using System.Text.RegularExpressions;

namespace GenoPheno.Genetics.Reading.Genotypes.Formats;

/// <param name="Position">From 0.</param>
/// <param name="From">A dot where the notation leaves it out.</param>
internal readonly record struct Mutation(int Position, char From, char To);

/// <summary>A variant as a list of substitutions: A4W:Y5*, or in HGVS's notation p.[Ala4Trp;Tyr5Ter] and c.4A&gt;G.</summary>
internal static partial class Mutations
{
    private const string Letters = "ARNDCQEGHILKMFPSTWYV*-";

    private static readonly char[] Separators = [.. ":;,+/|_ []()"];
    private static readonly string[] Names =
        "Ala Arg Asn Asp Cys Gln Glu Gly His Ile Leu Lys Met Phe Pro Ser Thr Trp Tyr Val Ter del".Split(' ');

    /// <returns>None for the wild type, and null for anything but substitutions.</returns>
    public static List<Mutation>? Parse(string cell)
    {
        var mutations = new List<Mutation>();
        foreach (
            var word in WildType().IsMatch(cell) ? [] : Prefix().Replace(cell, "").Split(Separators, StringSplitOptions.RemoveEmptyEntries)
        )
        {
            var parts = Substitution().Match(word).Groups;
            var from = Residue(parts["from"].Value);
            if (
                !parts[0].Success
                || from is null
                || (parts["to"].Value == "=" ? from : Residue(parts["to"].Value)) is not { } to
                || !int.TryParse(parts["at"].Value, out var number)
                || number is < 1 or > DataLimits.Loci
            )
            {
                return null;
            }

            mutations.Add(new Mutation(number - 1, from.Value, to));
        }

        return mutations;
    }

    private static char? Residue(string name) =>
        name.Length <= 1 ? char.ToUpperInvariant(name.FirstOrDefault('.'))
        : Array.FindIndex(Names, known => known.Equals(name, StringComparison.OrdinalIgnoreCase)) is >= 0 and var index ? Letters[index]
        : null;

    [GeneratedRegex(@"^(|_?wt|wild[ _-]?type|_sy|[pcng]\.\(?=\)?|=|-)$", RegexOptions.IgnoreCase)]
    private static partial Regex WildType();

    [GeneratedRegex(@"\b[pcng]\.")]
    private static partial Regex Prefix();

    [GeneratedRegex(
        @"^((?<from>[A-Za-z*]|[A-Za-z]{3})?(?<at>[0-9]+)(?<to>[A-Za-z*=-]|[A-Za-z]{3})|(?<at>[0-9]+)(?<from>[ACGTU])>(?<to>[ACGTU]))$"
    )]
    private static partial Regex Substitution();
}
