using GenoPheno.Genetics.Reading.Text;
using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Genotypes;

/// <summary>A delimited table with a genotype in each cell, or with a column of sequence strings.</summary>
internal sealed class TableSource : GenotypeSource
{
    private readonly Table _table;
    private readonly TableShape _shape;
    private readonly int? _sequenceColumn;
    private readonly int[] _columns;
    private readonly int _length;
    private readonly GenotypeCoding _coding;

    /// <param name="earlier">The coding of the files before this one, which a part too small to show its own can borrow.</param>
    public TableSource(Table table, ReadingContext context, string? earlier, Action<string> warn)
    {
        _table = table;
        _shape = new TableShape(table, context.Hints.GenotypeIds, "data.genotype_ids");
        _sequenceColumn = _shape.SequenceColumn;
        _columns = _sequenceColumn is { } column ? [column] : CallColumns(context.TraitColumns.GetValueOrDefault(table.Path), warn);
        _length = _sequenceColumn is null ? _columns.Length : _shape.Body.CountBy(row => row.Cells[_columns[0]].Length).MaxBy(length => length.Value).Key;
        _coding = ChooseCoding(context.Hints.Coding ?? (ReadingHints.Codings.Contains(earlier) ? earlier : null));
        RowsAreLoci = ChooseLayout(context, warn);
        if (_sequenceColumn is null && _shape.HasHeader)
        {
            var names = new UniqueNames(RowsAreLoci ? "id" : "locus");
            Array.ForEach(_columns, index => names.Add(_shape.NameOf(index), table.Start with { Column = index + 1 }));
            ColumnNames = names.Names;
        }
    }

    public override string Format => _sequenceColumn is { } column ? $"sequence strings in {Wording.Quote(_shape.NameOf(column))}" : "table";

    public override string Coding => _coding.Name;

    public override bool RowsAreLoci { get; }

    public override IReadOnlyList<string>? ColumnNames { get; }

    public override Alleles? CommonAlleles => _coding.Alleles;

    public override void Read(GenotypeRowHandler handle)
    {
        var values = new float[_length];
        foreach (var row in _table.Rows(_shape.HeaderRows))
        {
            var sequence = _sequenceColumn is { } column ? row[column] : default;
            if (_sequenceColumn is not null && sequence.Length != _length)
            {
                throw new InputException(row.Place, $"ragged row: the sequence has {sequence.Length:N0} loci, and the others have {_length:N0}");
            }

            for (var i = 0; i < values.Length; i++)
            {
                var cell = sequence.IsEmpty ? row[_columns[i]] : sequence.Slice(i, 1);
                if (!_coding.TryRead(cell, _table.DecimalMark, out values[i]))
                {
                    throw _coding.Refuse(cell, row.Place with { Column = (_sequenceColumn ?? _columns[i]) + 1 });
                }
            }

            handle(_shape.IdColumn is { } id ? row[id].ToString() : null, null, values, row.Place);
        }
    }

    private int[] CallColumns(int[]? traits, Action<string> warn)
    {
        var candidates = _shape.ValueColumns.Except(traits ?? []).ToList();
        var calls = candidates.Count(column => _shape.Contents[column] == ColumnContent.Calls);
        var fractions = candidates.Count(column => _shape.Contents[column] == ColumnContent.Fractions);

        // A stray trait among the loci would leak the answer into the model, so a few fractional columns among calls are left out.
        bool IsLocus(int column) => _shape.Contents[column] switch
        {
            ColumnContent.Empty or ColumnContent.Calls => true,
            ColumnContent.Fractions => !_shape.HasHeader || fractions > calls || _shape.Body.Count(row => row.Cells[column].Length > 2) * 2 < _shape.Body.Count(),
            _ => !_shape.HasHeader,
        };

        var loci = candidates.Where(IsLocus).ToArray();
        if (loci.Length == 0)
        {
            throw new InputException(_table.Start, "no column holds genotypes: 0/1, -1/1, 0/1/2, probabilities, two letters, A/H/B or sequence strings");
        }

        var others = Enumerable.Range(0, _table.Width).Except(loci).Except(traits ?? [])
            .Where(column => column != _shape.IdColumn && _shape.NameOf(column).Length > 0).ToList();
        if (others.Count > 0)
        {
            warn($"{_table.Path}: not read as genotypes: {Wording.List(others.Select(_shape.NameOf))}");
        }

        return loci;
    }

    private GenotypeCoding ChooseCoding(string? declared)
    {
        var (numbers, letters) = (new List<(double, Place)>(), new List<string>());
        foreach (var row in _shape.Body)
        {
            var cells = _sequenceColumn is { } sequence
                ? row.Cells[sequence].Take(2000).Select(symbol => (Text: $"{symbol}", Column: sequence))
                : _columns.Select(column => (Text: row.Cells[column], Column: column));
            foreach (var (text, column) in cells.Where(cell => !Cell.IsMissing(cell.Text)))
            {
                if (Cell.TryNumber(text, _table.DecimalMark, out var number))
                {
                    numbers.Add((number, new Place(_table.Path, row.Line, column + 1)));
                }
                else if (Cell.IsAllele(text))
                {
                    letters.Add(text);
                }
            }
        }

        return letters.Count > numbers.Count ? GenotypeCoding.OfLetters(letters) : GenotypeCoding.OfNumbers(numbers, declared);
    }

    private bool ChooseLayout(ReadingContext context, Action<string> warn)
    {
        if (context.Hints.Layout is { } declared)
        {
            return declared == ReadingHints.LociInRows;
        }

        var corner = _shape.IdColumn is { } id && _shape.HasHeader ? _shape.NameOf(id) : "";
        if (_sequenceColumn is not null || context.TraitColumns.ContainsKey(_table.Path))
        {
            return false;
        }

        if (Text.ColumnNames.IsLocus(corner))
        {
            return true;
        }

        var known = new NameIndex(context.KnownIds);
        double ShareKnown(IEnumerable<string> names) => names.Select(name => known.Find(name) is null ? 0.0 : 1).DefaultIfEmpty().Average();
        var across = ShareKnown(_shape.HasHeader ? _columns.Select(_shape.NameOf) : []);
        var down = ShareKnown(_shape.IdColumn is { } column ? _shape.Body.Select(row => row.Cells[column]) : []);
        if (across == 0 && down == 0 && !Text.ColumnNames.IsIndividual(corner))
        {
            warn($"{_table.Path}: taking each row as an individual; set data.layout: {ReadingHints.LociInRows} if rows are loci");
        }

        return across > down;
    }
}
