namespace GenoPheno.Genetics.Reading.Text;

/// <summary>Whether a table has a header, what its columns hold, and, once it is chosen, which of them names the rows.</summary>
internal sealed record TableShape
{
    private readonly bool[] _isAnnotation;

    public TableShape(Table table, bool rowsMayBeLoci = true)
    {
        (Table, RowsMayBeLoci) = (table, rowsMayBeLoci);
        var first = table.Sample[0].Cells;
        var body = table.Sample.Count > 1 ? table.Sample.Skip(1).ToList() : [.. table.Sample];
        Contents = [.. Columns.Select(column => ColumnContents.Of(first[column], [.. body.Select(row => row.Cells[column])], table.Hints))];
        HasHeader = table.HasShortHeader || Columns.Any(column => IsHeading(first[column], column)) || HasLetterHeadings(first, body);
        Headings = HasHeader ? [first[0].TrimStart('#').Trim(), .. first.Skip(1)] : null;
        _isAnnotation = [.. Columns.Select(HasAnnotationHeading)];
        if (table.Sample.Count == HeaderRows)
        {
            throw new InputException(table.Start, "the table has a header and no rows");
        }
    }

    public Table Table { get; }

    public bool RowsMayBeLoci { get; init; }

    public bool HasHeader { get; }

    public int HeaderRows => HasHeader ? 1 : 0;

    public IReadOnlyList<string>? Headings { get; }

    public IReadOnlyList<ColumnContent> Contents { get; }

    public int? IdColumn { get; init; }

    /// <summary>Columns that could have been the ids, and so are no values either.</summary>
    public IReadOnlyList<int> RivalIds { get; init; } = [];

    public IEnumerable<int> Columns => Enumerable.Range(0, Table.Width);

    public IEnumerable<SampleRow> Body => Table.Sample.Skip(HeaderRows);

    /// <summary>The columns other than ids and annotations. With no header, what comes before the ids is PLINK's family.</summary>
    public IEnumerable<int> ValueColumns =>
        Columns.Where(column =>
            column != IdColumn && !_isAnnotation[column] && !RivalIds.Contains(column) && (HasHeader || column != 0 || IdColumn != 1)
        );

    public string NameOf(int column) => Headings?[column] ?? $"column{column + 1}";

    public Place PlaceOf(int column) => Table.Start with { Column = column + 1 };

    public IEnumerable<string> Sampled(int column) => Body.Select(row => row.Cells[column]);

    public IEnumerable<string> Cells(int column) => Table.Cells(HeaderRows, column);

    /// <summary>Whether a column has distinct names or whole numbers.</summary>
    public bool CouldHoldIds(int column) =>
        Contents[column] is ColumnContent.Text or ColumnContent.Numbers
        && (Contents[column] == ColumnContent.Text || Sampled(column).All(cell => cell.All(char.IsAsciiDigit)))
        && Sampled(column).Distinct().Count() == Body.Count();

    /// <summary>The column that the user gave by its name or number under <paramref name="key"/>.</summary>
    public int Named(string name, string key) =>
        new NameIndex(Headings ?? []).Find(name)
        ?? (
            int.TryParse(name, out var number) && number >= 1 && number <= Table.Width
                ? number - 1
                : throw new InputException(Table.Start, $"{key} is {Wording.Quote(name)}, and the table has no such column")
        );

    private bool HasAnnotationHeading(int column) =>
        Headings?[column] is { } heading
        && (
            ColumnNames.DescribesIndividual(heading)
            || (RowsMayBeLoci && ColumnNames.DescribesLocus(heading))
            || ColumnNames.IsIndividual(heading)
            || (heading.Length == 0 && (column == 0 || Contents[column] == ColumnContent.Empty))
        );

    private bool IsHeading(string cell, int column)
    {
        if (ColumnNames.IsIndividual(cell) || ColumnNames.IsLocus(cell) || ColumnNames.IsSequence(cell) || ColumnNames.IsMutation(cell))
        {
            return cell.Length > 2 || column == 0;
        }

        return Contents[column] switch
        {
            ColumnContent.Text => column == 0 && cell.Length == 0,
            ColumnContent.Sequences => !ColumnContents.IsFewSymbols([.. Table.Sample.Select(row => row.Cells[column])]),
            ColumnContent.Residues => cell.Length != Table.Sample[^1].Cells[column].Length,
            ColumnContent.Letters => !Cell.IsNoCall(cell) && !Cell.IsCall(cell) && !Table.Hints.Spells(cell),
            ColumnContent.Numbers when column == 0 && cell.Length == 0 => Table.Width > 1,
            _ => !(Cell.IsMissing(cell) || (cell.Length > 1 && Cell.IsNoCall(cell)) || Cell.IsNumber(cell) || Table.Hints.Spells(cell)),
        };
    }

    // Loci named a, b, c above calls of A and B, or 1, 2, 3 above calls of 0 and 1: every heading differs, as calls never do.
    private bool HasLetterHeadings(string[] first, List<SampleRow> body) =>
        first.Length > 4
        && first.Distinct().Count() == first.Length
        && body[0].Cells != first
        && Contents.Count(content => content is ColumnContent.Calls or ColumnContent.Letters) > 4
        && Columns.Skip(1).Any(column => !body.Exists(row => row.Cells[column] == first[column]));
}
