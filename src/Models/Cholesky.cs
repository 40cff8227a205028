using System.Numerics.Tensors;

namespace GenoPheno.Models;

/// <summary>Solves (A + λI) x = b for a symmetric A, given as the rows of its lower triangle.</summary>
internal sealed class Cholesky
{
    private readonly double[][] _factor;

    private Cholesky(double[][] factor) => _factor = factor;

    public double LogDeterminant => 2 * _factor.Sum(row => Math.Log(row[^1]));

    /// <returns>Null where rounding leaves the matrix short of positive definite.</returns>
    public static Cholesky? Factor(double[][] lowerTriangle, double shift, Action pulse)
    {
        var factor = Array.ConvertAll(lowerTriangle, row => row.ToArray());
        for (var i = 0; i < factor.Length; i++)
        {
            pulse();
            var row = factor[i];
            SubstituteForward(factor, row.AsSpan(0, i));
            var pivot = row[i] + shift - TensorPrimitives.SumOfSquares<double>(row.AsSpan(0, i));
            if (pivot <= 0)
            {
                return null;
            }

            row[i] = Math.Sqrt(pivot);
        }

        return new Cholesky(factor);
    }

    /// <summary>Half a solution: the dot product of two of these is aᵀ (A + λI)⁻¹ b.</summary>
    public double[] Whiten(double[] rightSide)
    {
        var whitened = rightSide.ToArray();
        SubstituteForward(_factor, whitened);
        return whitened;
    }

    public double[] Solve(double[] rightSide)
    {
        var solution = Whiten(rightSide);
        for (var i = solution.Length - 1; i >= 0; i--)
        {
            solution[i] /= _factor[i][i];
            TensorPrimitives.MultiplyAdd<double>(_factor[i].AsSpan(0, i), -solution[i], solution.AsSpan(0, i), solution.AsSpan(0, i));
        }

        return solution;
    }

    /// <summary>The rows of the lower triangular matrix that <see cref="Whiten"/> multiplies by.</summary>
    public double[][] Whitening(Action pulse)
    {
        var inverse = new double[_factor.Length][];
        for (var i = 0; i < inverse.Length; i++)
        {
            pulse();
            var row = inverse[i] = new double[i + 1];
            row[i] = 1;
            for (var j = 0; j < i; j++)
            {
                TensorPrimitives.MultiplyAdd<double>(inverse[j], -_factor[i][j], row.AsSpan(0, j + 1), row.AsSpan(0, j + 1));
            }

            TensorPrimitives.Divide(row, _factor[i][i], row);
        }

        return inverse;
    }

    private static void SubstituteForward(double[][] factor, Span<double> values)
    {
        for (var j = 0; j < values.Length; j++)
        {
            values[j] = (values[j] - TensorPrimitives.Dot<double>(factor[j].AsSpan(0, j), values[..j])) / factor[j][j];
        }
    }
}
