using System.Numerics.Tensors;
using GenoPheno.Genetics.Storage;
using GenoPheno.Numerics;

namespace GenoPheno.Genetics.Selection;

/// <summary>
/// Pearson correlations of loci over some individuals, streamed from the mapped matrix. A missing call counts as the mean.
/// </summary>
internal sealed class Correlations
{
    private const int BlockRows = 192;
    private const int TileLoci = 1024;

    private readonly GenotypeMatrix _matrix;
    private readonly int[] _individuals;
    private readonly float[] _means;

    /// <param name="individuals">In ascending order, so that the file is read from front to back.</param>
    public Correlations(GenotypeMatrix matrix, int[] individuals)
    {
        (_matrix, _individuals) = (matrix, individuals);
        _means = matrix.Means([.. Enumerable.Range(0, matrix.Manifest.Loci.Count)], individuals);
    }

    /// <param name="columns">In ascending order, and including all of <paramref name="rows"/>.</param>
    /// <returns>[rows, columns]; NaN for a locus that does not vary.</returns>
    public Matrix Between(int[] rows, int[] columns, Arena arena)
    {
        var (sums, squares) = (arena.Allocate(rows.Length, columns.Length), new double[columns.Length]);
        var (left, rowMeans, columnMeans) = (arena.Allocate(BlockRows, rows.Length), MeansOf(rows), MeansOf(columns));
        var tiles = (columns.Length + TileLoci - 1) / TileLoci;
        var scratch = arena.Allocate(Math.Min(tiles, Environment.ProcessorCount), BlockRows + 1, TileLoci);
        foreach (var individuals in _individuals.Chunk(BlockRows))
        {
            var leaders = Centred(individuals, rows, rowMeans, left);
            Parallel.For(0, scratch.Length, thread =>
            {
                for (var first = thread * TileLoci; first < columns.Length; first += scratch.Length * TileLoci)
                {
                    var count = Math.Min(TileLoci, columns.Length - first);
                    var tile = Centred(individuals, columns.AsSpan(first, count), columnMeans.AsSpan(first, count), scratch[thread]);
                    Product.Add(leaders.T, tile, sums.ColumnRange(first, count));
                    var tileSquares = scratch[thread].RowRange(BlockRows, 1);
                    Elementwise.ColumnDots(tile, tile, 1, tileSquares);
                    for (var column = 0; column < count; column++)
                    {
                        squares[first + column] += tileSquares[0, column];
                    }
                }
            });
        }

        var norms = Array.ConvertAll(squares, sum => (float)Math.Sqrt(sum));
        foreach (var (row, locus) in rows.Index())
        {
            TensorPrimitives.Divide(sums.Row(row), norms, sums.Row(row));
            TensorPrimitives.Divide(sums.Row(row), norms[Array.BinarySearch(columns, locus)], sums.Row(row));
        }

        return sums;
    }

    private float[] MeansOf(int[] loci) => Array.ConvertAll(loci, locus => _means[locus]);

    private Matrix Centred(int[] individuals, ReadOnlySpan<int> loci, ReadOnlySpan<float> means, Matrix scratch)
    {
        var block = scratch.RowRange(0, individuals.Length).ColumnRange(0, loci.Length);
        for (var row = 0; row < individuals.Length; row++)
        {
            var values = block.Row(row);
            _matrix.Read(individuals[row], loci, values);
            TensorPrimitives.Subtract(values, means, values);
            if (TensorPrimitives.IsNaNAny<float>(values))
            {
                foreach (ref var value in values)
                {
                    value = float.IsNaN(value) ? 0 : value;
                }
            }
        }

        return block;
    }
}
