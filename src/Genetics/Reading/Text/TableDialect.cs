using System.Text.RegularExpressions;

namespace GenoPheno.Genetics.Reading.Text;

/// <summary>How a table is punctuated, and where it starts, judged from its first lines.</summary>
/// <param name="SkippedLines">Lines of titles and comments above the table.</param>
internal sealed partial record TableDialect(char Separator, int SkippedLines)
{
    private const int SniffedLines = 200;
    private const int SniffedCharacters = 2_000_000;

    // A comma comes after the semicolon and the tab, which set it free to be a decimal mark.
    private static readonly char[] Separators = ['\t', ';', ',', '|', ' '];

    /// <summary>A header that is not written like the rows, and so is the last of the skipped lines.</summary>
    public string[]? Header { get; private init; }

    public static TableDialect Detect(TextSource source)
    {
        var lines = FirstLines(source);
        var content = lines.Where(line => !IsComment(line.Text)).Select(line => line.Text).ToList();
        if (content.Count == 0)
        {
            throw new InputException(new Place(source.Path), "the file holds no table");
        }

        var (separator, width) = source.Sheet is null ? ChooseSeparator(content) : ('\t', Cells(content[0], '\t').Length);
        var rows = lines.Select(line => Cells(line.Text, separator)).ToList();
        var firstData = rows.FindIndex(row => row.Length >= width && LooksLikeData(row));
        if (firstData > 1 && Units.IsRow(rows[firstData - 1]) && rows[firstData - 2].Count(cell => cell.Length > 0) >= width - 1)
        {
            firstData--;
        }

        var start = 0;
        while (
            start < rows.Count - 1
            && IsNote(lines[start].Text, rows[start], width, isAboveHeader: start + 1 < firstData, start + 1 == firstData)
        )
        {
            start++;
        }

        if (start > 0 && start == firstData && OddHeader(lines[start - 1].Text, separator, width) is { } header)
        {
            return new TableDialect(separator, lines[start - 1].Number) { Header = header };
        }

        return new TableDialect(separator, start == 0 ? 0 : lines[start].Number - 1);
    }

    public static bool IsComment(ReadOnlySpan<char> line) => line.TrimStart().TrimStart('"') is ['#', ..] or ['/', '/', ..];

    /// <summary>Whether a row holds numbers or calls, rather than names.</summary>
    public static bool LooksLikeData(string[] row)
    {
        var cells = row.Skip(row.Length > 1 ? 1 : 0).Where(cell => cell.Length > 0).ToList();
        return cells.Count > 0
            && (
                cells.Any(cell => Cell.IsNumber(cell))
                || (cells.All(cell => Cell.IsNoCall(cell) || Cell.IsCall(cell)) && !StartsHeader(row[0]))
            );
    }

    private static bool StartsHeader(string cell) =>
        cell.TrimStart('#') is "FID"
        || (
            !cell.Any(char.IsAsciiDigit)
            && (ColumnNames.SuggestsIndividual(cell) || ColumnNames.IsLocus(cell) || ColumnNames.DescribesLocus(cell))
        );

    // NumPy writes a header as a comment, and PLINK lets it have spaces where the rows have tabs.
    private static string[]? OddHeader(string line, char separator, int width) =>
        ((char[])[separator, ' '])
            .Select(mark => Cells((mark == ' ' ? line.Replace('\t', ' ').Replace('\u00A0', ' ') : line).TrimStart('#', ' '), mark))
            .FirstOrDefault(cells => cells.Length == width && width > 1 && StartsHeader(cells[0]));

    private static bool IsNote(string line, string[] row, int width, bool isAboveHeader, bool isAboveData)
    {
        var filled = row.Count(cell => cell.Length > 0);
        var isProse = row.Any(cell => cell.AsSpan().ContainsAny(" :="));
        if (IsComment(line))
        {
            // "#id,height" is a header, and "#17,0.3" an individual.
            return !(filled == width && width > 1 && row[0].Length > 1 && !isProse && !isAboveHeader);
        }

        // R writes a header with no cell above the row names.
        var isShortHeader = row.Length == width - 1 && isAboveData && !isProse;
        var isLoneCell =
            filled == 1 && row[0].Length > 0 && !Cell.IsNumber(row[0]) && width > 1 && (row.Length < width || isProse || isAboveHeader);
        return !isShortHeader
            && (
                filled == 0
                || isLoneCell
                || (isAboveHeader && row.All(cell => cell is "taxa" or "data" or "factor" or "covariate"))
                || (isProse && filled < width - 1 && !isAboveData)
                || (isAboveHeader && (isProse || row.Length != width))
            );
    }

    private static (char Separator, int Width) ChooseSeparator(List<string> lines)
    {
        var isOneColumnOfDecimalCommas =
            lines.Count > 1 && !lines[0].Contains(',') && !Cell.IsNumber(lines[0]) && lines.Skip(1).All(DecimalComma().IsMatch);
        (char, int)? usual = null;
        foreach (var separator in isOneColumnOfDecimalCommas ? [] : Separators.Where(mark => usual is null || mark != ' '))
        {
            var widths = lines.Select(line => Cells(line, separator).Length).Where(width => width > 1).Reverse().ToList();
            if (2 * widths.Count >= lines.Count + (separator == ' ' ? 1 : 0))
            {
                usual ??= (separator, widths.CountBy(width => width).MaxBy(width => width.Value).Key);

                // A mark that some lines lack may lie within the cells, as in p.[Ala4Trp;Tyr5Ala], if another divides them all alike.
                if (widths.Count == lines.Count)
                {
                    return widths.Distinct().Count() == 1 ? (separator, widths[0]) : usual.Value;
                }
            }
        }

        return usual ?? ('\t', 1);
    }

    private static string[] Cells(string line, char separator)
    {
        var (cells, start, isQuoted) = (new List<string>(), 0, false);
        for (var i = 0; i <= line.Length; i++)
        {
            isQuoted ^= i < line.Length && line[i] == '"';
            if (i == line.Length || (line[i] == separator && !isQuoted))
            {
                if (separator != ' ' || i > start)
                {
                    cells.Add(line.AsSpan(start, i - start).Trim().Trim('"').ToString());
                }

                start = i + 1;
            }
        }

        return [.. cells];
    }

    private static List<(int Number, string Text)> FirstLines(TextSource source)
    {
        var (lines, characters) = (new List<(int, string)>(), 0);
        using var reader = new LineReader(source);
        while (lines.Count < SniffedLines && (characters < SniffedCharacters || lines.Count < 4) && reader.ReadLine() is { } line)
        {
            if (!string.IsNullOrWhiteSpace(line))
            {
                lines.Add((reader.Place.Line, line));
                characters += line.Length;
            }
        }

        return lines;
    }

    [GeneratedRegex(@"^\s*(-?\d+(,\d+)?|[^\d,]*)\s*$")]
    private static partial Regex DecimalComma();
}
