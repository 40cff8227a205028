using System.Text.RegularExpressions;

namespace GenoPheno.Genetics.Reading.Text;

/// <summary>How a table writes its numbers.</summary>
/// <param name="IsCertain">Whether the user said so, or the table shows it. 1.234 alone has two meanings.</param>
internal sealed partial record Notation(char DecimalMark, bool IsCertain)
{
    private const int Several = 5;

    public static Notation Of(Table table, char separator)
    {
        var (points, commas, doubtful) = (0, 0, new List<(string Text, int Line, int Column)>());
        foreach (var row in table.Sample)
        {
            foreach (var (column, cell) in row.Cells.Index().Where(cell => cell.Item.AsSpan().ContainsAny('.', ',')))
            {
                if (HasTwoMeanings(cell))
                {
                    doubtful.Add((cell, row.Line, column));
                }
                else if (Cell.TryNumber(cell, '.', out _) || TryGrouped(cell, '.', out _))
                {
                    points++;
                }
                else if (Cell.TryNumber(cell, ',', out _) || TryGrouped(cell, ',', out _))
                {
                    commas++;
                }
            }
        }

        // Semicolons go with decimal commas.
        var usual = separator == ';' ? ',' : '.';
        var unusual = doubtful.FindAll(cell => !cell.Text.Contains(usual));
        return points + commas > 0 ? new(commas >= points ? ',' : '.', IsCertain: true)
            : 2 * unusual.Count <= doubtful.Count ? new(usual, IsCertain: separator == ',')
            : OfUnusual(table, usual, unusual);
    }

    /// <summary>Where all that shows is the mark that the separator does not go with, always before three digits.</summary>
    private static Notation OfUnusual(Table table, char usual, List<(string Text, int Line, int Column)> cells)
    {
        var (text, line, column) = cells[0];
        var hundreds = table.Sample.Select(row => row.Cells[column]).Where(cell => cell.Length == 3 && cell.All(char.IsAsciiDigit));

        // Nobody writes 850 beside a column of numbers such as 1.239, unless those are thousands.
        return cells.Count >= Several && hundreds.Distinct().Count() > 1
            ? new(usual, IsCertain: true)
            : throw Doubt(text, new Place(table.Path, line));
    }

    /// <summary>1.234 or 1,234.</summary>
    public static bool HasTwoMeanings(ReadOnlySpan<char> cell) => cell is [not '0', .., '.' or ',', _, _, _] && TwoMeanings().IsMatch(cell);

    /// <summary>Reads a number whose thousands are set off by the other mark, a space or an apostrophe.</summary>
    public static bool TryGrouped(ReadOnlySpan<char> cell, char decimalMark, out double value)
    {
        value = 0;
        return cell.Length > 4
            && Grouped().IsMatch(cell)
            && Grouped().Match(cell.ToString()).Groups is var parts
            && parts["group"].Value[0] != decimalMark
            && Cell.TryNumber(cell.ToString().Replace(parts["group"].Value, "", StringComparison.Ordinal), decimalMark, out value);
    }

    public static InputException Doubt(string cell, Place place) =>
        new(
            place,
            $"the {(cell.Contains(',') ? "comma" : "point")} in {Wording.Quote(cell)} may mark decimals or thousands; "
                + "set data.decimal to the decimal mark, point or comma"
        );

    [GeneratedRegex(@"^[-+\u2212]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex TwoMeanings();

    [GeneratedRegex(
        @"^[-+\u2212]?[1-9][0-9]{0,2}(?<group>[.,'\u2019 \u00A0\u2009\u202F])[0-9]{3}(\k<group>[0-9]{3})*((?!\k<group>)[.,][0-9]+)?$"
    )]
    private static partial Regex Grouped();
}
