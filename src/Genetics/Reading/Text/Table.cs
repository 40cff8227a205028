using System.Text;
using System.Text.RegularExpressions;

namespace GenoPheno.Genetics.Reading.Text;

internal sealed record SampleRow(int Line, string[] Cells);

/// <summary>A delimited file: its dialect, a sample of its first rows to judge the columns by, and a way to stream the rest.</summary>
internal sealed partial class Table
{
    private const int SampledRows = 1000;
    private const int SampledCells = 400_000;

    private readonly Encoding _encoding;
    private readonly TableDialect _dialect;

    public Table(string path, ReadingHints hints, Action<string> warn)
    {
        Path = path;
        _encoding = TextDecoding.Detect(path, hints.Encoding, warn);
        _dialect = TableDialect.Detect(path, _encoding);
        if (_dialect.SkippedLines > 0)
        {
            warn($"{path}: skipped {Wording.Count(_dialect.SkippedLines, "line")} above the table");
        }

        var rows = ReadSample();
        var usual = rows.AsEnumerable().Reverse().CountBy(row => row.Cells.Length).MaxBy(count => count.Value).Key;
        HasShortHeader =
            rows.Count > 1 && rows[0].Cells.Length == usual - 1 && rows[1].Cells.Length == usual && rows[1].Cells[^1].Length > 0;
        if (HasShortHeader)
        {
            rows[0] = rows[0] with { Cells = ["", .. rows[0].Cells] };
        }

        // Spreadsheets leave empty columns at the end.
        Width =
            rows.Where(row => row == rows[0] || row.Cells.Length == usual)
                .Max(row => Array.FindLastIndex(row.Cells, cell => cell.Length > 0)) + 1;
        Sample = [.. rows.Where((row, index) => index == 0 || !IsRemark(row.Cells[0], row.Cells.Length)).Select(Fitted)];
        DecimalMark = ChooseDecimalMark(hints.DecimalMark);
    }

    public string Path { get; }

    public int Width { get; }

    /// <summary>The first rows, the header among them, each <see cref="Width"/> cells long.</summary>
    public IReadOnlyList<SampleRow> Sample { get; }

    /// <summary>Whether the first row has no cell above the first column, as R writes it.</summary>
    public bool HasShortHeader { get; }

    public char DecimalMark { get; }

    public Place Start => new(Path, Sample[0].Line);

    /// <summary>Streams the rows after the first <paramref name="headerRows"/>. The same reader is yielded for each.</summary>
    public IEnumerable<RowReader> Rows(int headerRows)
    {
        using var reader = OpenReader();
        var lastHeaderLine = headerRows == 0 ? 0 : Sample[headerRows - 1].Line;
        while (reader.MoveNext())
        {
            if (reader.Line <= lastHeaderLine || IsRemark(reader[0], reader.Count))
            {
                continue;
            }

            if (reader.Count != Width)
            {
                RequireWidth(reader.ToArray(), reader.Line);
            }

            yield return reader;
        }
    }

    public static InputException NotANumber(ReadOnlySpan<char> cell, Place place) =>
        new(
            place,
            Cell.IsNumber(cell)
                ? $"{Wording.Quote(cell)} has another decimal mark than the rest of the file; mend it or set data.decimal"
                : $"{Wording.Quote(cell)} is neither a number nor a missing value such as NA"
        );

    private RowReader OpenReader() => new(Path, _encoding, _dialect.Separator, _dialect.SkippedLines);

    private bool IsRemark(ReadOnlySpan<char> firstCell, int cells) =>
        TableDialect.IsComment(firstCell) && !Cell.IsMissing(firstCell) && (cells < Width || firstCell is [_] or [_, ' ', ..]);

    private List<SampleRow> ReadSample()
    {
        var (rows, cells) = (new List<SampleRow>(), 0);
        using var reader = OpenReader();
        while (rows.Count < SampledRows && (cells < SampledCells || rows.Count < 8) && reader.MoveNext())
        {
            DataLimits.Check(reader.Count, 0, reader.Place);
            rows.Add(new SampleRow(reader.Line, reader.ToArray()));
            cells += reader.Count;
        }

        return rows.Count > 0 ? rows : throw new InputException(new Place(Path), "the file holds no table");
    }

    private SampleRow Fitted(SampleRow row)
    {
        RequireWidth(row.Cells, row.Line);
        return row.Cells.Length == Width ? row : row with { Cells = row.Cells[..Width] };
    }

    private void RequireWidth(string[] cells, int line)
    {
        if (cells.Length < Width || cells.Skip(Width).Any(cell => cell.Length > 0))
        {
            var hint = cells.Any(cell => cell.Contains('\n')) ? "; a quote is never closed" : "";
            throw new InputException(
                new Place(Path, line),
                $"ragged row: it has {Wording.Count(cells.Length, "cell")}, and the table has {Width:N0}{hint}"
            );
        }
    }

    private char ChooseDecimalMark(string? declared)
    {
        if (declared is not null)
        {
            return declared == "comma" ? ',' : '.';
        }

        IEnumerable<(int Line, string Text)> NumbersWith(char mark) =>
            Sample.SelectMany(row =>
                row.Cells.Where(cell => cell.Contains(mark) && Cell.TryNumber(cell, mark, out _)).Select(cell => (row.Line, cell))
            );

        var withComma = NumbersWith(',').ToList();
        if (withComma.Count == 0 || NumbersWith('.').Count() > withComma.Count)
        {
            return _dialect.Separator == ';' && !NumbersWith('.').Any() ? ',' : '.';
        }

        return _dialect.Separator == ';' || !withComma.All(number => GroupedThousands().IsMatch(number.Text))
            ? ','
            : throw new InputException(
                new Place(Path, withComma[0].Line),
                $"the comma in {Wording.Quote(withComma[0].Text)} may mark decimals or thousands; set data.decimal: comma, or remove the grouping"
            );
    }

    [GeneratedRegex(@"^-?[1-9]\d{0,2},\d{3}$")]
    private static partial Regex GroupedThousands();
}
