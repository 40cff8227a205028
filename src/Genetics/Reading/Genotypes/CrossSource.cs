using GenoPheno.Genetics.Reading.Text;
using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Genotypes;

/// <summary>The markers of an R/qtl cross file.</summary>
internal sealed class CrossSource : GenotypeSource
{
    private readonly Table _table;
    private readonly CrossLayout _layout;
    private readonly GenotypeCoding _coding;
    private readonly Action<string> _warn;

    public CrossSource(Table table, CrossLayout layout, ReadingContext context, Action<string> warn)
    {
        (_table, _layout, _warn) = (table, layout, warn);
        var calls = table
            .Sample.Skip(SkippedRows)
            .SelectMany(row =>
                row.Cells.Index().Skip(SkippedCells).Select(cell => (cell.Item, new Place(table.Path, row.Line, cell.Index + 1)))
            );
        _coding = CodingChoice.OfCells(calls.Where(call => call.Item is not ("4" or "5")), table.DecimalMark, context, warn);
        if ((layout.IsRotated ? layout.IdEntry : 0) is { } namingRow)
        {
            var (names, row) = (new UniqueNames(layout.IsRotated ? "id" : "locus"), table.Sample[namingRow]);
            row.Cells.Index()
                .Skip(SkippedCells)
                .ToList()
                .ForEach(cell => names.Add(cell.Item, new Place(table.Path, row.Line, cell.Index + 1)));
            ColumnNames = names.Names;
        }
    }

    public override string Format => "R/qtl cross";

    public override string Coding => _coding.Name;

    public override bool RowsAreLoci => _layout.IsRotated;

    public override IReadOnlyList<string>? ColumnNames { get; }

    public override Alleles? CommonAlleles => _coding.Alleles;

    private int SkippedRows => _layout.IsRotated ? _layout.Phenotypes : _layout.MapLength;

    private int SkippedCells => _layout.IsRotated ? _layout.MapLength : _layout.Phenotypes;

    public override void Read(GenotypeRowHandler handle)
    {
        var (values, partial) = (new float[_table.Width - SkippedCells], 0L);
        foreach (var row in _table.Rows(SkippedRows))
        {
            for (var i = 0; i < values.Length; i++)
            {
                var cell = row[SkippedCells + i];
                if (!_coding.TryRead(cell, _table.DecimalMark, out values[i]))
                {
                    values[i] = IsPartial(cell) ? float.NaN : throw _coding.Refuse(cell, row.Place with { Column = SkippedCells + i + 1 });
                    partial++;
                }
            }

            handle((_layout.IsRotated ? 0 : _layout.IdEntry) is { } column ? row[column].ToString() : null, null, values, row.Place);
        }

        if (partial > 0)
        {
            _warn($"{_table.Path}: {Wording.Count(partial, "call")} of dominant markers, such as 'not BB', C or D, are read as missing");
        }
    }

    private bool IsPartial(ReadOnlySpan<char> cell) =>
        cell.StartsWith("not ", StringComparison.OrdinalIgnoreCase)
        || (_coding.Name == "A/H/B" && cell is "C" or "D")
        || (_coding.Name == "1/2/3" && cell is "4" or "5");
}
