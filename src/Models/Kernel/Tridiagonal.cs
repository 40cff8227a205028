using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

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

        // A reflection changes A to A - v wᵀ - w vᵀ, with w = A v - (vᵀ A v / 2) v. That change is made in the same sweep of memory
        // that multiplies by the next v.
        var (lastV, lastW, w) = (new double[Size], new double[Size], new double[Size]);
        for (var i = Size - 1; i >= 0; i--)
        {
            pulse();
            var v = lower[i];
            TensorPrimitives.MultiplyAdd<double>(lastV.AsSpan(0, i + 1), -lastW[i], v, v);
            TensorPrimitives.MultiplyAdd<double>(lastW.AsSpan(0, i + 1), -lastV[i], v, v);
            (_diagonal[i], v[i]) = (v[i], 0);
            if (Math.Sqrt(TensorPrimitives.SumOfSquares<double>(v)) is > 1e-100 and var norm)
            {
                _beside[i] = -Math.CopySign(norm, v[i - 1]);
                v[i - 1] -= _beside[i];
                TensorPrimitives.Divide(v, Math.Sqrt(norm * Math.Abs(v[i - 1])), v);
            }

            Array.Clear(w);
            for (var j = 0; j < i; j++)
            {
                Sweep(lower[j], lastV, lastW, v, w);
            }

            var product = w.AsSpan(0, i + 1);
            TensorPrimitives.MultiplyAdd(v, -TensorPrimitives.Dot<double>(v, product) / 2, product, product);
            (lastV, lastW, w) = (v, w, lastW);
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

    /// <summary>Brings one row up to date with the last reflection, and adds its part of A v, and its column's, to w.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sweep(double[] row, double[] lastV, double[] lastW, double[] v, double[] w)
    {
        var j = row.Length - 1;
        var (byV, byW, own) = (new Vector<double>(-lastW[j]), new Vector<double>(-lastV[j]), new Vector<double>(v[j]));
        var (sums, k) = (Vector<double>.Zero, 0);
        for (; k + Vector<double>.Count <= j; k += Vector<double>.Count)
        {
            var values = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref lastV[k]), byV, Vector.LoadUnsafe(ref row[k]));
            values = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref lastW[k]), byW, values);
            values.StoreUnsafe(ref row[k]);
            sums = Vector.MultiplyAddEstimate(values, Vector.LoadUnsafe(ref v[k]), sums);
            Vector.MultiplyAddEstimate(values, own, Vector.LoadUnsafe(ref w[k])).StoreUnsafe(ref w[k]);
        }

        var sum = Vector.Sum(sums);
        for (; k <= j; k++)
        {
            row[k] -= (lastV[k] * lastW[j]) + (lastW[k] * lastV[j]);
            sum += row[k] * v[k];
            w[k] += row[k] * v[j];
        }

        // In place of the diagonal's own product, which the sum holds already.
        w[j] = sum;
    }

    private double[] Reflect(double[] vector, IEnumerable<int> order)
    {
        var result = vector.ToArray();
        foreach (var i in order)
        {
            var v = _reflections[i].AsSpan(0, i);
            var part = result.AsSpan(0, i);
            TensorPrimitives.MultiplyAdd(v, -TensorPrimitives.Dot<double>(v, part), part, part);
        }

        return result;
    }
}
