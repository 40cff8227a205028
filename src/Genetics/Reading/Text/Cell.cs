using System.Globalization;

namespace GenoPheno.Genetics.Reading.Text;

/// <summary>The ways in which people write a number, or the lack of one.</summary>
internal static class Cell
{
    private const int ExactDigits = 15;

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

    public static bool IsMissing(ReadOnlySpan<char> cell) => MissingSpellings.Contains(cell);

    /// <summary>Whether the cell is a number with either decimal mark.</summary>
    public static bool IsNumber(ReadOnlySpan<char> cell) => TryNumber(cell, '.', out _) || TryNumber(cell, ',', out _);

    /// <summary>A short word of letters, such as B, AB or RM.</summary>
    public static bool IsAllele(string cell) => cell.Length is 1 or 2 && cell.All(char.IsAsciiLetter);

    /// <summary>Reads a finite number. Digit grouping is never accepted, since 1,234 and 1.234 each have two meanings.</summary>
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
