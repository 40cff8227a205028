using System.Numerics.Tensors;
using GenoPheno.Genetics;
using GenoPheno.Numerics;

namespace GenoPheno.Models.Kernel;

/// <summary>
/// Features whose products approximate a Gaussian kernel (Williams and Seeger 2001): the similarities to the landmarks, times W = R⁻¹,
/// where Rᵀ R is the landmarks' own kernel.
/// </summary>
internal sealed class NystromFeatures : IDisposable
{
    /// <summary>Added to the diagonal. Landmarks that are alike would otherwise get huge weights of opposite signs.</summary>
    private const double Jitter = 1e-2;
    private const int StripColumns = 256;

    private readonly Arena _arena = new();
    private readonly Landmarks _landmarks;
    private readonly double _decay;
    private readonly Effort _effort;
    private readonly Matrix _whitening;
    private readonly Matrix _similarities;

    public NystromFeatures(Landmarks landmarks, double[][] products, double decay, Effort effort)
    {
        (_landmarks, _decay, _effort) = (landmarks, decay, effort);
        var factor = Cholesky.Factor(landmarks.Similarities(products, decay), Jitter, effort.Pulse)
            ?? throw new ArithmeticException("The landmarks' kernel is not positive definite.");
        var columns = factor.Whitening(effort.Pulse);
        _whitening = _arena.Allocate(landmarks.Count, landmarks.Count);
        _similarities = _arena.Allocate(WideProduct.BlockRows, landmarks.Count);
        foreach (var (column, values) in columns.Index())
        {
            for (var row = 0; row < values.Length; row++)
            {
                _whitening[row, column] = (float)values[row];
            }
        }
    }

    public void Fill(IGenotypes genotypes, int[] individuals, Matrix features)
    {
        foreach (var (index, row) in _landmarks.Similarities(genotypes, individuals, _decay, _effort).Index())
        {
            TensorPrimitives.ConvertTruncating<double, float>(row, _similarities.Row(index));
        }

        // W is 0 below its diagonal.
        for (var column = 0; column < features.Columns; column += StripColumns)
        {
            var width = Math.Min(StripColumns, features.Columns - column);
            var strip = _whitening.RowRange(0, column + width).ColumnRange(column, width);
            var similarities = _similarities.RowRange(0, features.Rows).ColumnRange(0, strip.Rows);
            TiledProduct.Store(similarities, strip, features.ColumnRange(column, width), _effort.Threads());
        }
    }

    /// <summary>The landmarks' coefficients that predict as these of the features do.</summary>
    public double[] OfLandmarks(double[] coefficients) =>
        [.. coefficients.Select((_, row) => TensorPrimitives.Dot<double>(Score.Widen(_whitening.Row(row).ToArray()), coefficients))];

    public void Dispose() => _arena.Dispose();
}
