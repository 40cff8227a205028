using System.Numerics.Tensors;
using GenoPheno.Numerics;

namespace GenoPheno.Models.Kernel;

/// <summary>Products of floats whose long sums are kept in doubles.</summary>
internal static class WideProduct
{
    public const int BlockRows = 384;

    private const int Depth = 768;

    public static double[][] Triangle(int size) => [.. Enumerable.Range(1, size).Select(length => new double[length])];

    /// <summary>sums += left · right</summary>
    /// <param name="sums">Rows that are all whole, or that grow longer as those of a lower triangle do.</param>
    public static void Add(Matrix left, Matrix right, ReadOnlySpan<double[]> sums, Effort effort)
    {
        using var arena = new Arena();
        var (partial, widened) = (arena.Allocate(Math.Min(BlockRows, left.Rows), right.Columns), new double[right.Columns]);
        for (var top = 0; top < left.Rows; top += BlockRows)
        {
            var rows = sums.Slice(top, Math.Min(BlockRows, left.Rows - top));
            var block = partial.RowRange(0, rows.Length).ColumnRange(0, rows[^1].Length);
            for (var first = 0; first < left.Columns; first += Depth)
            {
                effort.Pulse();
                var count = Math.Min(Depth, left.Columns - first);
                var fromRight = right.RowRange(first, count).ColumnRange(0, block.Columns);
                TiledProduct.Store(left.RowRange(top, rows.Length).ColumnRange(first, count), fromRight, block, effort.Threads());
                for (var row = 0; row < rows.Length; row++)
                {
                    TensorPrimitives.ConvertTruncating<float, double>(block.Row(row), widened);
                    TensorPrimitives.Add<double>(rows[row], widened.AsSpan(0, rows[row].Length), rows[row]);
                }
            }
        }
    }
}

/// <param name="Threads">Those that may be used now.</param>
/// <param name="Pulse">Called often; it may throw to abandon the work.</param>
internal sealed record Effort(Func<int> Threads, Action Pulse)
{
    public static Effort Unwatched(int threads) => new(() => threads, () => { });
}
