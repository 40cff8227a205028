using System.Runtime.CompilerServices;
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

    public TableSource(Table table, ReadingContext context, Action<string> warn)
    {
        _table = table;
        _shape = new TableShape(table, context.Hints.GenotypeIds, "data.genotype_ids");
        var traits = context.TraitColumns.GetValueOrDefault(table.Path);
        if (_shape.IdColumn is { } id && traits?.Contains(id) == true)
        {
            _shape = new TableShape(table, ReadingHints.NoIds, "data.genotype_ids");
        }

        var known = new NameIndex(context.KnownLoci);
        int[] named = [.. _shape.ValueColumns.Where(column => _shape.HasHeader && known.Find(_shape.NameOf(column)) is not null)];
        _sequenceColumn = named.Length > 0 ? null : _shape.SequenceColumn;
        _columns =
            _sequenceColumn is { } sequence ? [sequence]
            : named.Length > 0 ? named
            : CallColumns(traits, context.Hints.Coding is not null, warn);
        _length = _sequenceColumn is null
            ? _columns.Length
            : _shape.Body.CountBy(row => row.Cells[_columns[0]].Length).MaxBy(length => length.Value).Key;
        _coding = CodingChoice.OfCells(SampledCalls(), table.DecimalMark, context, warn);
        RowsAreLoci = ChooseLayout(context, warn);
        if (_sequenceColumn is null && _shape.HasHeader)
        {
            var names = new UniqueNames(RowsAreLoci ? "id" : "locus");
            Array.ForEach(_columns, index => names.Add(_shape.NameOf(index), table.Start with { Column = index + 1 }));
            ColumnNames = names.Names;
        }
    }

    public override string Format =>
        _sequenceColumn is { } column ? $"sequence strings in {Wording.Quote(_shape.NameOf(column))}" : "table";

    public override string Coding => _coding.Name;

    public override bool RowsAreLoci { get; }

    public override IReadOnlyList<string>? ColumnNames { get; }

    public override Alleles? CommonAlleles => _coding.Alleles;

    public override void Read(GenotypeRowHandler handle)
    {
        var values = new float[_length];
        foreach (var row in _table.Rows(_shape.HeaderRows))
        {
            if (_sequenceColumn is { } column)
            {
                ReadSequence(row[column], values, row.Place with { Column = column + 1 });
            }
            else
            {
                ReadCells(row, values);
            }

            handle(_shape.IdColumn is { } id ? row[id].ToString() : null, null, values, row.Place);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadCells(RowReader row, float[] values)
    {
        var (coding, columns, decimalMark) = (_coding, _columns, _table.DecimalMark);
        for (var i = 0; i < values.Length; i++)
        {
            if (!coding.TryRead(row[columns[i]], decimalMark, out values[i]))
            {
                throw coding.Refuse(row[columns[i]], row.Place with { Column = columns[i] + 1 });
            }
        }
    }

    private void ReadSequence(ReadOnlySpan<char> sequence, float[] values, Place place)
    {
        if (sequence.Length != values.Length)
        {
            throw new InputException(
                place with
                {
                    Column = 0,
                },
                $"ragged row: the sequence has {sequence.Length:N0} loci, and the others have {values.Length:N0}"
            );
        }

        for (var i = 0; i < values.Length; i++)
        {
            if (!_coding.TryRead(sequence.Slice(i, 1), _table.DecimalMark, out values[i]))
            {
                throw _coding.Refuse(sequence.Slice(i, 1), place);
            }
        }
    }

    private int[] CallColumns(int[]? traits, bool isCodingDeclared, Action<string> warn)
    {
        var candidates = _shape.ValueColumns.Except(traits ?? []).ToList();
        var calls = candidates.Count(column => _shape.Contents[column] == ColumnContent.Calls);
        var fractions = candidates.Count(column => _shape.Contents[column] == ColumnContent.Fractions);

        // A stray trait among the loci would leak the answer into the model, so a few fractional columns among calls are left out.
        bool IsLocus(int column) =>
            _shape.Contents[column] switch
            {
                ColumnContent.Empty or ColumnContent.Calls => true,
                ColumnContent.Fractions => isCodingDeclared
                    || !_shape.HasHeader
                    || fractions > calls
                    || _shape.Body.Count(row => row.Cells[column].Length > 2) * 2 < _shape.Body.Count(),
                _ => !_shape.HasHeader,
            };

        var loci = candidates.Where(IsLocus).ToArray();
        if (loci.Length == 0)
        {
            throw new InputException(
                _table.Start,
                "no column holds genotypes: 0/1, -1/1, 0/1/2, probabilities, two letters, A/H/B or sequence strings"
            );
        }

        var others = Enumerable
            .Range(0, _table.Width)
            .Except(loci)
            .Except(traits ?? [])
            .Where(column => column != _shape.IdColumn && _shape.NameOf(column).Length > 0)
            .ToList();
        if (others.Count > 0)
        {
            var remedy = others.Exists(column => _shape.Contents[column] == ColumnContent.Fractions)
                ? "; if they are imputed loci, set data.coding"
                : "";
            warn($"{_table.Path}: not read as genotypes: {Wording.List(others.Select(_shape.NameOf))}{remedy}");
        }

        return loci;
    }

    private IEnumerable<(string Text, Place Place)> SampledCalls() =>
        _shape.Body.SelectMany(row =>
            _sequenceColumn is { } sequence
                ? row.Cells[sequence].Take(2000).Select(symbol => ($"{symbol}", new Place(_table.Path, row.Line, sequence + 1)))
                : _columns.Select(column => (row.Cells[column], new Place(_table.Path, row.Line, column + 1)))
        );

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

        static double ShareIn(NameIndex known, IEnumerable<string> names) =>
            names.Select(name => known.Find(name) is null ? 0.0 : 1).DefaultIfEmpty().Average();
        var (ids, loci) = (new NameIndex(context.KnownIds), new NameIndex(context.KnownLoci));
        var columnNames = _shape.HasHeader ? _columns.Select(_shape.NameOf) : [];
        var rowNames = _shape.IdColumn is { } column ? _shape.Body.Select(row => row.Cells[column]) : [];

        // The evidence that individuals run across the table, and down it.
        var (across, down) = (ShareIn(ids, columnNames) + ShareIn(loci, rowNames), ShareIn(ids, rowNames) + ShareIn(loci, columnNames));
        if (across == 0 && down == 0 && !Text.ColumnNames.IsIndividual(corner))
        {
            warn($"{_table.Path}: taking each row as an individual; set data.layout: {ReadingHints.LociInRows} if rows are loci");
        }

        return across > down;
    }
}
