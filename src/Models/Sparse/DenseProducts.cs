using System.Numerics.Tensors;
using GenoPheno.Numerics;

namespace GenoPheno.Models.Sparse;

/// <summary>Products by matrix multiplication, for any calls. Sums are in float32 only within a slab of individuals.</summary>
internal sealed class DenseProducts(Calls calls) : IProducts
{
    public const int Slab = 2048;
    public const int RowsPerTask = 96;

    private const int Depth = 256;
    private const int ColumnsPerTask = 64;

    public double[][] Gram(Term[] terms) => Table(terms, terms, null, row => row + 1);

    public double[][] WithLoci(Term[] terms) => Table(terms, calls.Singles, null, _ => calls.Loci);

    public double[][] WithLoci(Term[] terms, float[] weights) => Table(terms, calls.Singles, weights, _ => calls.Loci);

    public double[] With(Term[] terms, float[] weights) => calls.Dots(terms, weights);

    /// <summary>The rows of the lower triangle of X Xᵀ, whatever the calls.</summary>
    public static double[][] Kinship(Calls calls)
    {
        var table = Enumerable.Range(1, calls.Individuals).Select(length => new double[length]).ToArray();
        calls.Workers.ForRanges(calls.Individuals, RowsPerTask, (first, count) =>
        {
            using var arena = new Arena();
            var partial = arena.Allocate(count, first + count);
            for (var locus = 0; locus < calls.Loci; locus += Depth)
            {
                calls.Workers.Pulse();
                var block = calls.Values.RowRange(locus, Math.Min(Depth, calls.Loci - locus));
                Product.Store(block.ColumnRange(first, count).T, block.ColumnRange(0, first + count), partial);
                AddTo(table.AsSpan(first, count), partial);
            }
        });
        return table;
    }

    private static void AddTo(Span<double[]> rows, in Matrix partial)
    {
        var widened = new double[partial.Columns];
        for (var row = 0; row < rows.Length; row++)
        {
            TensorPrimitives.ConvertTruncating<float, double>(partial.Row(row), widened);
            TensorPrimitives.Add<double>(rows[row], widened.AsSpan(0, rows[row].Length), rows[row]);
        }
    }

    private double[][] Table(Term[] rows, Term[] columns, float[]? weights, Func<int, int> lengthOf)
    {
        using var arena = new Arena();
        var table = Enumerable.Range(0, rows.Length).Select(row => new double[lengthOf(row)]).ToArray();
        var storage = arena.Allocate(Math.Min(Slab, calls.Individuals), columns.Length);
        for (var start = 0; start < calls.Individuals; start += Slab)
        {
            var right = storage.RowRange(0, Math.Min(Slab, calls.Individuals - start)); // [individuals, columns]
            calls.Workers.ForRanges(columns.Length, ColumnsPerTask, (first, count) =>
            {
                using var scratch = new Arena();
                var values = scratch.Allocate(count, right.Rows);
                Expand(columns.AsSpan(first, count), start, weights, values);
                Transpose.Copy(values, right.ColumnRange(first, count));
            });
            calls.Workers.ForRanges(rows.Length, RowsPerTask, (first, count) =>
            {
                using var scratch = new Arena();
                var (left, partial) = (scratch.Allocate(count, Depth), scratch.Allocate(count, table[first + count - 1].Length));
                for (var offset = 0; offset < right.Rows; offset += Depth)
                {
                    var block = left.ColumnRange(0, Math.Min(Depth, right.Rows - offset));
                    Expand(rows.AsSpan(first, count), start + offset, null, block);
                    Product.Add(block, right.RowRange(offset, block.Columns).ColumnRange(0, partial.Columns), partial);
                }

                AddTo(table.AsSpan(first, count), partial);
            });
        }

        return table;
    }

    private void Expand(ReadOnlySpan<Term> terms, int start, float[]? weights, in Matrix target)
    {
        for (var row = 0; row < terms.Length; row++)
        {
            calls.Expand(terms[row], start, target.Row(row));
            if (weights is not null)
            {
                TensorPrimitives.Multiply(target.Row(row), weights.AsSpan(start, target.Columns), target.Row(row));
            }
        }
    }
}
