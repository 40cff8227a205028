namespace GenoPheno.Genetics.Reading.Text;

internal sealed record SampleRow(int Line, string[] Cells);

/// <summary>A delimited file: its dialect, a sample of its first rows to judge the columns by, and a way to stream the rest.</summary>
internal sealed class Table
{
    private const int SampledRows = 1000;
    private const int SampledCells = 400_000;

    private readonly TextSource _source;
    private readonly TableDialect _dialect;
    private readonly int _unitsLine;
    private readonly Action<string> _warn;
    private readonly HashSet<int> _totalLines = [];

    public Table(string path, ReadingHints hints, Action<string> warn)
    {
        (_source, Hints, _warn) = (TextSource.Of(path, hints, warn), hints, warn);
        _dialect = TableDialect.Detect(_source);
        if (_dialect.SkippedLines - (_dialect.Header is null ? 0 : 1) is > 0 and var skipped)
        {
            warn($"{path}: skipped {Wording.Count(skipped, "line")} above the table");
        }

        var rows = ReadSample();
        if (rows.Count > 2 && Units.IsRowAbove(rows[1].Cells, rows[2].Cells))
        {
            _unitsLine = rows[1].Line;
            rows.RemoveAt(1);
            warn($"{path}:{_unitsLine}: skipped a row of units");
        }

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
        var body = rows.Skip(1)
            .Where(row => !IsRemark(row.Cells[0], row.Cells.Length) && !(IsTotal(row.Cells[0]) && SkipsTotal(row.Cells, row.Line)));
        Sample = [.. body.Prepend(rows[0]).Select(Fitted)];
        Notation = (
            hints.DecimalMark is null ? _source.DecimalMark
            : hints.DecimalMark == "comma" ? ','
            : '.'
        )
            is { } mark
            ? new Notation(_source.DecimalMark ?? mark, IsCertain: true)
            : Notation.Of(this, _dialect.Separator);
    }

    public string Path => _source.Path;

    public string? Sheet => _source.Sheet;

    public ReadingHints Hints { get; }

    public int Width { get; }

    /// <summary>The first rows, the header among them, each <see cref="Width"/> cells long.</summary>
    public IReadOnlyList<SampleRow> Sample { get; }

    /// <summary>Whether the first row has no cell above the first column, as R writes it.</summary>
    public bool HasShortHeader { get; }

    public Notation Notation { get; }

    public char DecimalMark => Notation.DecimalMark;

    public Place Start => new(Path, Sample[0].Line);

    /// <summary>Streams the rows after the first <paramref name="headerRows"/>. The same reader is yielded for each.</summary>
    public IEnumerable<RowReader> Rows(int headerRows)
    {
        using var reader = OpenReader();
        var lastHeaderLine = headerRows == 0 ? 0 : Sample[headerRows - 1].Line;
        while (reader.MoveNext())
        {
            var isSkipped = reader.Line <= lastHeaderLine || reader.Line == _unitsLine || IsRemark(reader[0], reader.Count);
            if (isSkipped || (IsTotal(reader[0]) && SkipsTotal(reader.ToArray(), reader.Line)))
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

    public IEnumerable<string> Cells(int headerRows, int column) => Rows(headerRows).Select(row => row[column].ToString());

    /// <summary>The cells of a sampled row in some columns, which must all differ.</summary>
    public IReadOnlyList<string> Names(string kind, int row, IEnumerable<int> columns) =>
        UniqueNames.Of(kind, columns.Select(column => (Sample[row].Cells[column], new Place(Path, Sample[row].Line, column + 1))));

    public static InputException NotANumber(ReadOnlySpan<char> cell, Place place) =>
        new(
            place,
            Cell.IsNumber(cell)
                ? $"{Wording.Quote(cell)} has another decimal mark than the rest of the file; mend it or set data.decimal"
                : $"{Wording.Quote(cell)} is neither a number nor a missing value such as NA; mend it, or set data.missing to it"
        );

    private static bool IsTotal(ReadOnlySpan<char> firstCell) => firstCell is "Total" or "TOTAL" or "Totals" or "Grand Total" or "Sum";

    /// <summary>A spreadsheet's totals are numbers, with gaps under the text.</summary>
    private bool SkipsTotal(string[] cells, int line)
    {
        var areSums = cells.Take(Width).Contains("") && cells.Skip(1).All(cell => cell.Length == 0 || Cell.IsNumber(cell));
        if (areSums && _totalLines.Add(line))
        {
            _warn($"{Path}:{line}: skipped a row of totals");
        }

        return areSums;
    }

    private RowReader OpenReader() => new(_source, _dialect.Separator, _dialect.SkippedLines);

    private bool IsRemark(ReadOnlySpan<char> firstCell, int cells) =>
        TableDialect.IsComment(firstCell) && !Cell.IsMissing(firstCell) && (cells < Width || firstCell is [_] or [_, ' ', ..]);

    private List<SampleRow> ReadSample()
    {
        List<SampleRow> rows = _dialect.Header is { } header ? [new SampleRow(_dialect.SkippedLines, header)] : [];
        var cells = 0;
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
}
