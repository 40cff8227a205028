using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using GenoPheno.Genetics.Reading.Text;
using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Genotypes;

/// <summary>Reads a grid in one pass.</summary>
internal sealed class GridSource(string format, Grid grid, GenotypeCoding coding) : GenotypeSource
{
    public override string Format => format;

    public override string Coding => coding.Name;

    public override bool RowsAreLoci => grid.RowsAreLoci;

    public override IReadOnlyList<string>? ColumnNames => grid.Names;

    public override Alleles? CommonAlleles => coding.Alleles;

    public override IReadOnlyList<Alleles>? ColumnAlleles => AllelesAlongRow;

    public IReadOnlyList<Alleles>? AllelesAlongRow { get; init; }

    /// <summary>For a row that is a locus. They may be turned, and its values with them.</summary>
    public Func<RowReader, (Alleles? Alleles, bool IsTurned)> AllelesOf { get; init; } = _ => (null, false);

    /// <summary>Calls that say too little to be used, and are read as missing.</summary>
    public Func<string, bool> IsPartial { get; init; } = _ => false;

    /// <summary>Takes their number, if there were any.</summary>
    public Action<long> ReportPartial { get; init; } = _ => { };

    public override void Read(GenotypeRowHandler handle)
    {
        var (values, partial) = (new float[grid.Columns.Length], 0L);
        foreach (var row in grid.Table.Rows(grid.HeaderRows))
        {
            partial += ReadCells(row, values);
            var (alleles, isTurned) = AllelesOf(row);
            if (isTurned)
            {
                TensorPrimitives.Negate<float>(values, values);
            }

            handle(grid.NameOf(row), alleles, values, row.Place);
        }

        if (partial > 0)
        {
            ReportPartial(partial);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ReadCells(RowReader row, float[] values)
    {
        var (reader, columns, decimalMark, partial) = (coding, grid.Columns, grid.Table.DecimalMark, 0);
        for (var i = 0; i < values.Length; i++)
        {
            if (!reader.TryRead(row[columns[i]], decimalMark, out values[i]))
            {
                values[i] = Unread(row, columns[i]);
                partial++;
            }
        }

        return partial;
    }

    private float Unread(RowReader row, int column) =>
        IsPartial(row[column].ToString()) ? float.NaN : throw coding.Refuse(row[column], row.Place with { Column = column + 1 });
}
