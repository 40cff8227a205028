using System.Buffers;
using System.Globalization;

namespace GenoPheno.Genetics.Reading.Text;

/// <summary>The ways in which people write a number, or the lack of one.</summary>
internal static class Cell
{
    private const int ExactDigits = 15;

    private static readonly SearchValues<char> Nucleotides = SearchValues.Create("ACGTRYSWKM/|: -");

    private static readonly double[] PowersOfTen =
    [
        .. Enumerable.Range(0, ExactDigits + 1).Select(power => double.Parse($"1e{power}", CultureInfo.InvariantCulture)),
    ];

    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> MissingSpellings = new HashSet<string>(
        [
            "",
            "NA",
            "N/A",
            "N.A.",
            "#N/A",
            "#NA",
            "<NA>",
            "NaN",
            "-NaN",
            "null",
            "none",
            "nil",
            "missing",
            "n.d.",
            "ND",
            @"\N",
            "-",
            "--",
            "–",
            "—",
            ".",
            "?",
        ],
        StringComparer.OrdinalIgnoreCase
    ).GetAlternateLookup<ReadOnlySpan<char>>();

    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> NoCallSpellings = new HashSet<string>(
        [
            .. "N NN N/N N|N N:N U UU NC NoCall No_Call no-call Unknown Uncallable Uncalled Undetermined Undefined".Split(' '),
            .. "Unused Invalid Bad Fail Failed ./. .|. -/- -:- ?/? ?:? ?? --- .. NA/NA".Split(' '),
            "No Call",
        ],
        StringComparer.OrdinalIgnoreCase
    ).GetAlternateLookup<ReadOnlySpan<char>>();

    public static bool IsMissing(ReadOnlySpan<char> cell) => MissingSpellings.Contains(cell);

    /// <summary>Missing, or what a genotyping service writes for that.</summary>
    public static bool IsNoCall(ReadOnlySpan<char> cell) => IsMissing(cell) || NoCallSpellings.Contains(cell);

    /// <summary>Whether the cell is a number with either decimal mark.</summary>
    public static bool IsNumber(ReadOnlySpan<char> cell) => !double.IsNaN(AsNumber(cell));

    /// <summary>Good enough to judge a column by; NaN where the cell is no number.</summary>
    public static double AsNumber(ReadOnlySpan<char> cell) =>
        cell is not [< 'A' or '\u2212', ..] ? double.NaN
        : TryNumber(cell, '.', out var value) || TryNumber(cell, ',', out value) ? value
        : Notation.TryGrouped(cell, '.', out value) || Notation.TryGrouped(cell, ',', out value) ? value
        : double.NaN;

    /// <summary>A short word of letters, such as B, AB or RM.</summary>
    public static bool IsAllele(string cell) => cell.Length is 1 or 2 && char.IsAsciiLetter(cell[0]) && char.IsAsciiLetter(cell[^1]);

    /// <summary>An allele, two with a mark between them, or a word.</summary>
    public static bool IsCall(string cell) => IsAllele(cell) || IsPair(cell) || IsWord(cell);

    /// <summary>Such as A/G, A:G or 0|1.</summary>
    public static bool IsPair(ReadOnlySpan<char> cell) =>
        cell is [var first, '/' or '|' or ':' or ' ', var second] && IsPaired(first) && IsPaired(second);

    public static bool IsWord(string cell) =>
        cell.Length is 4 or 5
        && (cell.Equals("true", StringComparison.OrdinalIgnoreCase) || cell.Equals("false", StringComparison.OrdinalIgnoreCase));

    /// <summary>Bases, or IUPAC's letters for two of them.</summary>
    public static bool IsNucleotides(string call) => !call.AsSpan().ContainsAnyExcept(Nucleotides);

    private static bool IsPaired(char allele) => char.IsAsciiLetterOrDigit(allele) || allele is '.' or '-';

    /// <summary>Reads a finite number, with no grouping of its digits.</summary>
    public static bool TryNumber(ReadOnlySpan<char> cell, char decimalMark, out double value)
    {
        // Short plain decimals are nearly all of a genotype file, and one division rounds them correctly.
        var (digits, decimals, mantissa) = (0, -1, 0L);
        var isNegative = cell is ['-', ..];
        foreach (var character in isNegative ? cell[1..] : cell)
        {
            if (char.IsAsciiDigit(character) && digits < ExactDigits)
            {
                mantissa = (mantissa * 10) + (character - '0');
                digits++;
            }
            else if (character == decimalMark && decimals < 0)
            {
                decimals = digits;
            }
            else
            {
                return TryAnyNumber(cell, decimalMark, out value);
            }
        }

        value = isNegative ? -mantissa : mantissa;
        value = decimals < 0 ? value : value / PowersOfTen[digits - decimals];
        return digits > 0;
    }

    private static bool TryAnyNumber(ReadOnlySpan<char> cell, char decimalMark, out double value)
    {
        value = 0;
        if (cell.Length > 400 || (decimalMark == ',' && cell.Contains('.')))
        {
            return false;
        }

        Span<char> plain = stackalloc char[cell.Length];
        cell.Replace(plain, decimalMark, '.');
        plain.Replace('\u2212', '-');
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);
    }
}
