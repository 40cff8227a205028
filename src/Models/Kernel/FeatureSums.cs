using System.Numerics.Tensors;
using GenoPheno.Numerics;

namespace GenoPheno.Models.Kernel;

/// <summary>All that regression needs of the features Φ, [n, size], which are never held whole.</summary>
/// <param name="Gram">The lower triangle of Φᵀ Φ.</param>
/// <param name="Columns">Φᵀ 1</param>
/// <param name="WithTargets">Φᵀ y</param>
internal sealed record FeatureSums(double[][] Gram, double[] Columns, double[] WithTargets)
{
    /// <param name="fill">Writes some individuals' features, a row for each.</param>
    public static FeatureSums Of(Samples samples, int size, Action<int[], Matrix> fill, Effort effort)
    {
        using var arena = new Arena();
        var (buffer, widened) = (arena.Allocate(WideProduct.BlockRows, size), new double[size]);
        var transposed = arena.Allocate(size, WideProduct.BlockRows);
        var sums = new FeatureSums(WideProduct.Triangle(size), new double[size], new double[size]);
        for (var first = 0; first < samples.Count; first += buffer.Rows)
        {
            var some = samples.Slice(first, Math.Min(buffer.Rows, samples.Count - first));
            var features = buffer.RowRange(0, some.Count);
            fill(some.Individuals, features);
            Transpose.Copy(features, transposed);
            WideProduct.Add(transposed.ColumnRange(0, some.Count), features, sums.Gram, effort);
            for (var row = 0; row < some.Count; row++)
            {
                TensorPrimitives.ConvertTruncating<float, double>(features.Row(row), widened);
                TensorPrimitives.Add<double>(sums.Columns, widened, sums.Columns);
                TensorPrimitives.MultiplyAdd<double>(widened, some.Targets[row], sums.WithTargets, sums.WithTargets);
            }
        }

        return sums;
    }
}
