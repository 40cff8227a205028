using System.Numerics.Tensors;

namespace GenoPheno.Models.Kernel;

/// <summary>
/// A symmetric matrix as Q T Qᵀ, by Householder's reflections (Golub and Van Loan, Matrix Computations, 8.3.1). T + λI is then solved
/// in linear time for any λ. That is all that an eigendecomposition would be wanted for, at a small part of its work.
/// </summary>
internal sealed class Tridiagonal
{
    /// <summary>The first i places of row i hold the vector v of the reflection I - v vᵀ that cleared that row.</summary>
    private readonly double[][] _reflections;
    private readonly double[] _diagonal;

    /// <summary>Place i is between rows i - 1 and i.</summary>
    private readonly double[] _beside;

    /// <param name="lower">The rows of the lower triangle, which are used up.</param>
    public Tridiagonal(double[][] lower, Action pulse)
    {
        (_reflections, _diagonal, _beside) = (lower, new double[lower.Length], new double[lower.Length]);
        var scratch = new double[lower.Length];
        for (var i = lower.Length - 1; i >= 0; i--)
        {
            pulse();
            _diagonal[i] = lower[i][i];
            var v = lower[i].AsSpan(0, i);
            if (i > 0 && Math.Sqrt(TensorPrimitives.SumOfSquares<double>(v)) is > 1e-100 and var norm)
            {
                _beside[i] = -Math.CopySign(norm, v[^1]);
                v[^1] -= _beside[i];
                TensorPrimitives.Divide(v, Math.Sqrt(norm * Math.Abs(v[^1])), v);
                ReflectBothSides(lower, v, scratch.AsSpan(0, i));
            }
        }
    }

    public int Size => _diagonal.Length;

    /// <summary>Qᵀ x</summary>
    public double[] Rotate(double[] vector) => Reflect(vector, Enumerable.Range(0, Size).Reverse());

    /// <summary>Q x</summary>
    public double[] RotateBack(double[] vector) => Reflect(vector, Enumerable.Range(0, Size));

    /// <summary>Solves (T + λI) x = b.</summary>
    /// <returns>Null where rounding leaves the matrix short of positive definite.</returns>
    public (double[] Solution, double LogDeterminant)? Solve(double shift, double[] rightSide)
    {
        var (pivots, x) = (new double[Size], rightSide.ToArray());
        for (var i = 0; i < Size; i++)
        {
            var ratio = i == 0 ? 0 : _beside[i] / pivots[i - 1];
            pivots[i] = _diagonal[i] + shift - (ratio * _beside[i]);
            x[i] -= i == 0 ? 0 : ratio * x[i - 1];
        }

        for (var i = Size - 1; i >= 0; i--)
        {
            x[i] = (x[i] - (i + 1 < Size ? _beside[i + 1] * x[i + 1] : 0)) / pivots[i];
        }

        return Array.TrueForAll(pivots, pivot => pivot > 0) ? (x, pivots.Sum(Math.Log)) : null;
    }

    /// <summary>A ← A - v wᵀ - w vᵀ on the leading rows, with w = A v - (vᵀ A v / 2) v.</summary>
    private static void ReflectBothSides(double[][] lower, ReadOnlySpan<double> v, Span<double> w)
    {
        for (var j = 0; j < v.Length; j++)
        {
            w[j] = TensorPrimitives.Dot(lower[j], v[..(j + 1)]);
            TensorPrimitives.MultiplyAdd(lower[j].AsSpan(0, j), v[j], w[..j], w[..j]);
        }

        TensorPrimitives.MultiplyAdd(v, -TensorPrimitives.Dot(v, w) / 2, w, w);

        // Backwards, so that the rows that were read last are still in the cache.
        for (var j = v.Length - 1; j >= 0; j--)
        {
            TensorPrimitives.MultiplyAdd(v[..(j + 1)], -w[j], lower[j], lower[j]);
            TensorPrimitives.MultiplyAdd(w[..(j + 1)], -v[j], lower[j], lower[j]);
        }
    }

    private double[] Reflect(double[] vector, IEnumerable<int> order)
    {
        var result = vector.ToArray();
        foreach (var i in order)
        {
            var v = _reflections[i].AsSpan(0, i);
            TensorPrimitives.MultiplyAdd(v, -TensorPrimitives.Dot<double>(v, result.AsSpan(0, i)), result.AsSpan(0, i), result.AsSpan(0, i));
        }

        return result;
    }
}
