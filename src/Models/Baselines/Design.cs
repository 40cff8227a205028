using System.Numerics.Tensors;
using GenoPheno.Genetics;
using GenoPheno.Numerics;

namespace GenoPheno.Models.Baselines;

/// <summary>
/// The genotypes X of some individuals, [n, L], with the products that ridge regression needs. Φ stands for the matrix of all
/// products of two loci, which is never formed: its weights are the upper triangle of B, packed by rows, and Φ b is xᵀ B x.
/// </summary>
internal sealed class Design : IDisposable
{
    private const int BlockRows = 192;
    private const int StripColumns = 64;

    private readonly Arena _arena = new();
    private readonly Lazy<(Matrix Triangle, Matrix Block)> _scratch;

    public Design(IGenotypes genotypes, int[] individuals)
    {
        X = _arena.Allocate(individuals.Length, genotypes.Loci);
        _scratch = new(() => (_arena.Allocate(X.Columns, X.Columns), _arena.Allocate(BlockRows, X.Columns)));
        for (var row = 0; row < individuals.Length; row++)
        {
            genotypes.Read(individuals[row], X.Row(row));
        }
    }

    public Matrix X { get; }

    public static long PairCount(int loci) => (long)loci * (loci - 1) / 2;

    /// <summary>The part of the packed triangle that pairs one locus with those after it.</summary>
    public static Span<float> PairsOf(int locus, int loci, float[] packed) =>
        packed.AsSpan((int)(PairCount(loci) - PairCount(loci - locus)), loci - locus - 1);

    /// <summary>X w</summary>
    public double[] Apply(float[] weights) =>
        [.. Enumerable.Range(0, X.Rows).Select(row => (double)TensorPrimitives.Dot(X.Row(row), weights))];

    /// <summary>Xᵀ r, summed in float32 only within a block.</summary>
    public double[] ApplyTransposed(double[] values)
    {
        var (total, partial) = (new double[X.Columns], new float[X.Columns]);
        foreach (var (first, count) in Blocks(X.Rows, BlockRows))
        {
            Array.Clear(partial);
            for (var row = first; row < first + count; row++)
            {
                TensorPrimitives.MultiplyAdd(X.Row(row), (float)values[row], partial, partial);
            }

            TensorPrimitives.Add<double>(total, Score.Widen(partial), total);
        }

        return total;
    }

    /// <summary>Φ b</summary>
    public double[] ApplyPairs(float[] packed)
    {
        var (triangle, scratch) = _scratch.Value;
        triangle.Clear();
        for (var locus = 0; locus < X.Columns; locus++)
        {
            PairsOf(locus, X.Columns, packed).CopyTo(triangle.Row(locus)[(locus + 1)..]);
        }

        var values = new double[X.Rows];
        foreach (var (first, count) in Blocks(X.Rows, BlockRows))
        {
            var (x, xB) = (X.RowRange(first, count), scratch.RowRange(0, count));
            foreach (var (column, width) in Blocks(X.Columns, StripColumns))
            {
                var strip = triangle.RowRange(0, column + width).ColumnRange(column, width);
                Product.Store(x.ColumnRange(0, strip.Rows), strip, xB.ColumnRange(column, width));
            }

            for (var row = 0; row < count; row++)
            {
                values[first + row] = TensorPrimitives.Dot(xB.Row(row), x.Row(row));
            }
        }

        return values;
    }

    /// <summary>Φᵀ r, which is the upper triangle of Xᵀ diag(r) X.</summary>
    public float[] ApplyPairsTransposed(double[] values)
    {
        var (triangle, scratch) = _scratch.Value;
        triangle.Clear();
        foreach (var (first, count) in Blocks(X.Rows, BlockRows))
        {
            var (x, scaled) = (X.RowRange(first, count), scratch.RowRange(0, count));
            for (var row = 0; row < count; row++)
            {
                TensorPrimitives.Multiply(x.Row(row), (float)values[first + row], scaled.Row(row));
            }

            foreach (var (column, width) in Blocks(X.Columns, StripColumns))
            {
                var strip = triangle.RowRange(0, column + width).ColumnRange(column, width);
                Product.Add(x.ColumnRange(0, strip.Rows).T, scaled.ColumnRange(column, width), strip);
            }
        }

        var packed = new float[PairCount(X.Columns)];
        for (var locus = 0; locus < X.Columns; locus++)
        {
            triangle.Row(locus)[(locus + 1)..].CopyTo(PairsOf(locus, X.Columns, packed));
        }

        return packed;
    }

    /// <summary>The lower triangle of Xᵀ X, or of X Xᵀ, summed in float32 only within a block.</summary>
    public double[][] Gram(bool ofIndividuals, Action pulse)
    {
        using var arena = new Arena();
        var (size, depth) = ofIndividuals ? (X.Rows, X.Columns) : (X.Columns, X.Rows);
        var (partial, transposed) = (arena.Allocate(size, size), arena.Allocate(ofIndividuals ? BlockRows : 0, size));
        var gram = Enumerable.Range(1, size).Select(length => new double[length]).ToArray();
        var widened = new double[size];
        foreach (var (first, count) in Blocks(depth, BlockRows))
        {
            pulse();
            var block = ofIndividuals ? transposed.RowRange(0, count) : X.RowRange(first, count);
            if (ofIndividuals)
            {
                Transpose.Copy(X.ColumnRange(first, count), block);
            }

            foreach (var (column, width) in Blocks(size, StripColumns))
            {
                var strip = partial.RowRange(column, size - column).ColumnRange(column, width);
                Product.Store(block.ColumnRange(column, strip.Rows).T, block.ColumnRange(column, width), strip);
            }

            for (var row = 0; row < size; row++)
            {
                TensorPrimitives.ConvertTruncating<float, double>(partial.Row(row)[..(row + 1)], widened);
                TensorPrimitives.Add<double>(gram[row], widened.AsSpan(0, row + 1), gram[row]);
            }
        }

        return gram;
    }

    public void Dispose() => _arena.Dispose();

    private static IEnumerable<(int First, int Count)> Blocks(int total, int size) =>
        Enumerable.Range(0, (total + size - 1) / size).Select(block => (block * size, Math.Min(size, total - (block * size))));
}
