using System.Text.RegularExpressions;

namespace GenoPheno.Genetics.Reading.Text;

/// <summary>How a table writes its numbers.</summary>
/// <param name="IsCertain">Whether the user said so, or some number can be read in no other way. 1.234 has two meanings.</param>
internal sealed partial record Notation(char DecimalMark, bool IsCertain)
{
    public static Notation Of(Table table, char separator)
    {
        var (points, commas) = (new Evidence(), new Evidence());
        foreach (var row in table.Sample)
        {
            foreach (var cell in row.Cells.Where(cell => cell.AsSpan().ContainsAny('.', ',')))
            {
                if (HasTwoMeanings(cell))
                {
                    (cell.Contains('.') ? points : commas).AddDoubtful(cell, row.Line);
                }
                else if (Cell.TryNumber(cell, '.', out _) || TryGrouped(cell, '.', out _))
                {
                    points.Certain++;
                }
                else if (Cell.TryNumber(cell, ',', out _) || TryGrouped(cell, ',', out _))
                {
                    commas.Certain++;
                }
            }
        }

        return points.Certain + commas.Certain > 0 ? new(commas.Certain >= points.Certain ? ',' : '.', IsCertain: true)
            : points.Doubtful > commas.Doubtful ? new('.', IsCertain: false)
            : separator == ';' ? new(',', IsCertain: false)
            : commas.First is var (text, line) ? throw Doubt(text, new Place(table.Path, line))
            : new('.', IsCertain: false);
    }

    /// <summary>1.234 or 1,234.</summary>
    public static bool HasTwoMeanings(ReadOnlySpan<char> cell) =>
        cell is [not '0', .., '.' or ',', _, _, _] && TwoMeanings().IsMatch(cell);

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

    [GeneratedRegex(@"^[-+\u2212]?[1-9][0-9]{0,2}(?<group>[.,'\u2019 \u00A0\u2009\u202F])[0-9]{3}(\k<group>[0-9]{3})*((?!\k<group>)[.,][0-9]+)?$")]
    private static partial Regex Grouped();

    private sealed class Evidence
    {
        public int Certain { get; set; }

        public int Doubtful { get; private set; }

        public (string Text, int Line)? First { get; private set; }

        public void AddDoubtful(string cell, int line) => (Doubtful, First) = (Doubtful + 1, First ?? (cell, line));
    }
}
