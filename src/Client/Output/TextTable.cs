using System.Globalization;
using System.Text;
using GenoPheno.Genetics;

namespace GenoPheno.Client.Output;

/// <summary>Aligned columns with no frame and no wrapping, so that a row stays one line for grep. Empty columns are left out.</summary>
internal sealed class TextTable(IReadOnlyList<string> headings, IEnumerable<IReadOnlyList<string?>> rows)
{
    public void WriteTo(Terminal terminal, int mostRows = int.MaxValue)
    {
        var (shown, count) = (new List<string[]>(), 0);
        foreach (var row in rows)
        {
            if (count++ < mostRows)
            {
                shown.Add([.. row.Select(cell => Wording.Printable(cell ?? ""))]);
            }
        }

        var columns = Enumerable
            .Range(0, headings.Count)
            .Where(column => shown.Exists(row => row[column].Length > 0))
            .Select(column =>
                (
                    Index: column,
                    Width: Math.Max(headings[column].Length, shown.Max(row => row[column].Length)),
                    IsNumeric: column > 0
                        && shown.TrueForAll(row =>
                            row[column].Length == 0 || double.TryParse(row[column], CultureInfo.InvariantCulture, out _)
                        )
                )
            )
            .ToList();

        var text = new StringBuilder();
        foreach (var row in shown.Prepend([.. headings]))
        {
            var cells = columns.Select(column =>
                column.IsNumeric ? row[column.Index].PadLeft(column.Width) : row[column.Index].PadRight(column.Width)
            );
            text.AppendLine(string.Join("  ", cells).TrimEnd());
        }

        terminal.Result(count > shown.Count ? $"{text}… and {count - shown.Count:N0} more rows" : text.ToString().TrimEnd());
    }
}
