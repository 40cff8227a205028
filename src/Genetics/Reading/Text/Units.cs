using System.Text.RegularExpressions;

namespace GenoPheno.Genetics.Reading.Text;

/// <summary>A row of units below a header.</summary>
internal static partial class Units
{
    public static bool IsRow(string[] row)
    {
        var filled = Array.FindAll(row, cell => !Cell.IsNoCall(cell));
        return filled.Length > 0
            && !Array.Exists(filled, cell => Cell.IsNumber(cell) || (cell.Length == 3 && Cell.IsCall(cell) && !char.IsLower(cell[0])))
            && (
                Label().IsMatch(row[0])
                || (row[0].Length == 0 && filled.All(Word().IsMatch))
                || 2 * filled.Count(cell => Unit().IsMatch(cell)) >= filled.Length
            );
    }

    /// <summary>
    /// Units stand above an individual's numbers, and an R/qtl cross's chromosomes above numbers with no individual. A dash stands for
    /// no unit.
    /// </summary>
    public static bool IsRowAbove(string[] row, string[] next) =>
        next[0].Length > 0
        && (
            IsRow(row)
                ? next.Zip(row).Any(column => !Cell.IsNoCall(column.Second) && Cell.IsNumber(column.First))
                : row[0].Length == 0 && row.All(cell => cell is "" or "-") && !Cell.IsNumber(next[0]) && !Cell.IsCall(next[0])
        );

    // Any word will do where the id is left empty, unless it may be an R/qtl cross's chromosome.
    [GeneratedRegex(@"^(?!chr|[IVX]+$)[\p{L} .]{3,}$", RegexOptions.IgnoreCase)]
    private static partial Regex Word();

    [GeneratedRegex(@"^\W*(units?|einheit|unit[eé]s?|unidad(es)?)\W*$", RegexOptions.IgnoreCase)]
    private static partial Regex Label();

    [GeneratedRegex(
        @"^(\(.*\)|\[.*\]|.*[%°‰].*|[\p{L} ]+/ ?[\p{L}0-9²³^ ]+|\p{L}+[ .·]\p{L}+\^?(-[123]|⁻.)"
            + "|[kmµμunp]?(g|l|L|mol|M)|[kcdmµμun]?m[23²³]?|[tshd]|min|ha|lbs?|oz|in|ft|bu"
            + @"|pp[mb]|kcal|k?J|[kM]?Pa|OD\d*|AU|a\.u\.|(?i:(day|hour|week|year|gram|count|score|point|percent|ratio|degree|number)s?))$"
    )]
    private static partial Regex Unit();
}
