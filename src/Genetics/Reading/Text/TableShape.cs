namespace GenoPheno.Genetics.Reading.Text;

/// <summary>What the sampled cells of a column hold.</summary>
internal enum ColumnContent
{
    /// <summary>Nothing but missing values.</summary>
    Empty,

    /// <summary>Letters, or whole numbers from -1 to 2.</summary>
    Calls,

    /// <summary>Numbers from -1 to 2, some of them fractional.</summary>
    Fractions,
    Numbers,

    /// <summary>Strings of one length over a few symbols.</summary>
    Sequences,
    Text,
}

/// <summary>Whether a table has a header, which column names its rows, and what the others hold.</summary>
internal sealed class TableShape
{
    private const int ShortestUnlabelledSequence = 8;

    private readonly Table _table;
    private readonly bool _rowsMayBeLoci;

    /// <param name="idHint">The user's word on the id column, and <paramref name="idKey"/> the key that gives it.</param>
    public TableShape(Table table, string? idHint, string idKey, bool rowsMayBeLoci = true)
    {
        (_table, _rowsMayBeLoci) = (table, rowsMayBeLoci);
        var first = table.Sample[0].Cells;
        var body = table.Sample.Count > 1 ? table.Sample.Skip(1).ToList() : [.. table.Sample];
        Contents =
        [
            .. Enumerable.Range(0, table.Width).Select(column => Classify(first[column], [.. body.Select(row => row.Cells[column])])),
        ];
        HasHeader =
            table.HasShortHeader
            || Enumerable.Range(0, table.Width).Any(column => IsHeading(first[column], column))
            || HasLetterHeadings(first, body);
        Headings = HasHeader ? [first[0].TrimStart('#').Trim(), .. first.Skip(1)] : null;
        if (table.Sample.Count == HeaderRows)
        {
            throw new InputException(table.Start, "the table has a header and no rows");
        }

        IdColumn = idHint is null ? FindIdColumn(idKey) : NamedColumn(idHint, idKey);
    }

    public bool HasHeader { get; }

    public int HeaderRows => HasHeader ? 1 : 0;

    public IReadOnlyList<string>? Headings { get; }

    public IReadOnlyList<ColumnContent> Contents { get; }

    public int? IdColumn { get; }

    /// <summary>Whether the id column may be no more than the rows' numbers.</summary>
    public bool IsCounted => IdColumn is { } column && ColumnNames.IsCounter(Headings?[column] ?? "") && Counts(column);

    public IEnumerable<SampleRow> Body => _table.Sample.Skip(HeaderRows);

    /// <summary>The columns other than ids and annotations.</summary>
    public IEnumerable<int> ValueColumns => Enumerable.Range(0, _table.Width).Where(column => column != IdColumn && !IsAnnotation(column));

    public int? SequenceColumn => ValueColumns.Where(column => Contents[column] == ColumnContent.Sequences).Cast<int?>().FirstOrDefault();

    public string NameOf(int column) => Headings?[column] ?? $"column{column + 1}";

    /// <summary>Whether a column has distinct names or whole numbers.</summary>
    public bool CouldHoldIds(int column) =>
        Contents[column] is ColumnContent.Text or ColumnContent.Numbers
        && Body.DistinctBy(row => row.Cells[column]).Count() == Body.Count()
        && (Contents[column] == ColumnContent.Text || Body.All(row => row.Cells[column].All(char.IsAsciiDigit)));

    private bool Counts(int column) =>
        Body.Zip(Body.Skip(1))
            .All(rows =>
                long.TryParse(rows.First.Cells[column], out var a) && long.TryParse(rows.Second.Cells[column], out var b) && b == a + 1
            );

    // With no header, what comes before the ids is PLINK's family.
    private bool IsAnnotation(int column) =>
        Headings?[column] is not { } heading
            ? column == 0 && IdColumn == 1
            : (
                ColumnNames.DescribesIndividual(heading)
                || (_rowsMayBeLoci && ColumnNames.DescribesLocus(heading))
                || ColumnNames.IsIndividual(heading)
                || (heading.Length == 0 && (column == 0 || Contents[column] == ColumnContent.Empty))
            );

    private bool IsHeading(string cell, int column)
    {
        if (ColumnNames.IsIndividual(cell) || ColumnNames.IsLocus(cell) || ColumnNames.IsSequence(cell))
        {
            return cell.Length > 2 || column == 0;
        }

        return Contents[column] switch
        {
            ColumnContent.Text => column == 0 && cell.Length == 0,
            ColumnContent.Sequences => !IsSequence([.. _table.Sample.Select(row => row.Cells[column])]),
            ColumnContent.Calls when IsLetters(column) => !Cell.IsMissing(cell) && !Cell.IsAllele(cell),
            ColumnContent.Numbers when column == 0 && cell.Length == 0 => _table.Width > 1,
            _ => !Cell.IsMissing(cell) && !Cell.IsNumber(cell),
        };
    }

    private bool IsLetters(int column) =>
        _table
            .Sample.Skip(_table.Sample.Count > 1 ? 1 : 0)
            .Any(row => Cell.IsAllele(row.Cells[column]) && !Cell.IsMissing(row.Cells[column]));

    // Loci named a, b, c above calls of A and B, or 1, 2, 3 above calls of 0 and 1: every heading differs, as calls never do.
    private bool HasLetterHeadings(string[] first, List<SampleRow> body) =>
        first.Length > 4
        && first.Distinct().Count() == first.Length
        && body[0].Cells != first
        && Contents.Count(content => content == ColumnContent.Calls) > 4;

    private static ColumnContent Classify(string heading, string[] cells)
    {
        var filled = cells.Where(cell => !Cell.IsMissing(cell)).ToArray();
        if (filled.Length == 0)
        {
            return ColumnContent.Empty;
        }

        if (
            IsSequence(filled)
            && (ColumnNames.IsSequence(heading) || (filled[0].Length >= ShortestUnlabelledSequence && !ColumnNames.IsIndividual(heading)))
        )
        {
            return ColumnContent.Sequences;
        }

        // Most cells decide, so that one bad cell is reported where it stands and does not change the column's role.
        var numbers = filled
            .Select(cell => Cell.TryNumber(cell, '.', out var value) || Cell.TryNumber(cell, ',', out value) ? value : double.NaN)
            .Where(double.IsFinite)
            .ToArray();
        if (2 * numbers.Length < filled.Length)
        {
            var alleles = filled.Where(Cell.IsAllele).ToArray();
            return 2 * alleles.Length > filled.Length && alleles.Distinct(StringComparer.OrdinalIgnoreCase).Count() <= 4
                ? ColumnContent.Calls
                : ColumnContent.Text;
        }

        var beyond = numbers.Where(number => number is < -1 or > 2).ToArray();
        var isOneStrayCode = numbers.All(double.IsInteger) && beyond.Distinct().Count() == 1 && 2 * beyond.Length < numbers.Length;
        return 10 * beyond.Length > numbers.Length && !isOneStrayCode ? ColumnContent.Numbers
            : numbers.All(double.IsInteger) ? ColumnContent.Calls
            : ColumnContent.Fractions;
    }

    private static bool IsSequence(string[] cells)
    {
        var usual = cells.CountBy(cell => cell.Length).MaxBy(length => length.Value);
        var symbols = cells
            .SelectMany(cell => cell)
            .Where(symbol => symbol is not ('-' or '?'))
            .Select(char.ToUpperInvariant)
            .Distinct()
            .ToArray();
        return usual.Key > 1
            && 2 * usual.Value > cells.Length
            && symbols.Length <= 4
            && (symbols.All(char.IsAsciiLetter) || symbols.All(symbol => symbol is '0' or '1' or '2' or 'N'));
    }

    private int? FindIdColumn(string idKey)
    {
        if (Headings is not null)
        {
            var named = Enumerable
                .Range(0, _table.Width)
                .Where(column => ColumnNames.IsIndividual(Headings[column]) || ColumnNames.IsLocus(Headings[column]));

            // A row counter beside real names is not the id.
            var ranked = named.OrderBy(column =>
                (ColumnNames.IsCounter(Headings[column]) && Counts(column), Contents[column] != ColumnContent.Text)
            );

            // Whole numbers that are all different cannot be genotypes.
            var beforeCalls = Enumerable
                .Range(0, Math.Clamp(_table.Width - 3, 0, Contents[0] == ColumnContent.Text ? 0 : 2))
                .Where(column =>
                    _rowsMayBeLoci
                    && CouldHoldIds(column)
                    && !IsAnnotation(column)
                    && Contents.Skip(column + 1).All(content => content <= ColumnContent.Fractions)
                );
            return ranked.Concat(beforeCalls).Cast<int?>().FirstOrDefault()
                ?? (
                    _table.Width > 1 && Contents[0] != ColumnContent.Empty && (Headings[0].Length == 0 || Contents[0] == ColumnContent.Text)
                        ? 0
                        : null
                );
        }

        var cells = Body.Select(row => row.Cells[0]).ToList();
        if (_table.Width == 1 || Contents[0] == ColumnContent.Sequences)
        {
            return null;
        }

        if (Contents[0] == ColumnContent.Text)
        {
            return 0;
        }

        if (Contents[0] != ColumnContent.Numbers || !cells.All(cell => cell.All(char.IsAsciiDigit)))
        {
            return null;
        }

        var isBesideGenotypes = Contents.Skip(1).All(content => content <= ColumnContent.Fractions);
        return Counts(0) || isBesideGenotypes ? 0
            : cells.Distinct().Count() < cells.Count ? null
            : throw new InputException(_table.Start, $"with no header, the first column may hold ids or values; set {idKey} to 1 or none");
    }

    private int? NamedColumn(string hint, string idKey) =>
        hint == ReadingHints.NoIds ? null
        : new NameIndex(Headings ?? []).Find(hint) is { } named ? named
        : int.TryParse(hint, out var number) && number >= 1 && number <= _table.Width ? number - 1
        : throw new InputException(_table.Start, $"{idKey} is {Wording.Quote(hint)}, and the table has no such column");
}
