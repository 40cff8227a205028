using System.Numerics.Tensors;

namespace GenoPheno.Models.Kernel;

/// <param name="Coefficients">One for each column of the kernel, or each feature.</param>
/// <param name="Penalty">The residual variance over the genetic one.</param>
/// <param name="LogLikelihood">Restricted, and up to a constant that every kernel shares.</param>
internal sealed record MixedFit(double[] Coefficients, double Intercept, double Penalty, double LogLikelihood);

/// <summary>y = μ + g + e, where g has the covariance σ² K and e has λ σ² I. The restricted likelihood (REML) chooses λ.</summary>
internal sealed class MixedModel
{
    /// <summary>From 1,000 down to 0.001, twenty to a decade.</summary>
    public static readonly IReadOnlyList<double> Penalties = [.. Enumerable.Range(-60, 121).Select(step => Math.Pow(10, -step / 20.0))];

    private readonly Tridiagonal _system;
    private readonly double[] _rightSide;
    private readonly double[] _columnMeans;
    private readonly double[] _targets;
    private readonly bool _hasFeatures;

    private MixedModel(Tridiagonal system, double[] rightSide, double[] columnMeans, double[] targets, bool hasFeatures) =>
        (_system, _rightSide, _columnMeans, _targets, _hasFeatures) = (system, system.Rotate(rightSide), columnMeans, targets, hasFeatures);

    /// <param name="kernel">The lower triangle of K, which is used up.</param>
    public static MixedModel OfKernel(double[][] kernel, double[] targets, Action pulse)
    {
        var means = new double[kernel.Length];
        foreach (var (i, row) in kernel.Index())
        {
            means[i] = TensorPrimitives.Sum<double>(row);
            TensorPrimitives.Add<double>(means.AsSpan(0, i), row.AsSpan(0, i), means.AsSpan(0, i));
        }

        TensorPrimitives.Divide(means, means.Length, means);
        var overall = means.Average();
        foreach (var (i, row) in kernel.Index())
        {
            TensorPrimitives.Subtract<double>(row, means.AsSpan(0, i + 1), row);
            TensorPrimitives.Add(row, overall - means[i], row);
        }

        return new MixedModel(new Tridiagonal(kernel, pulse), Centred(targets), means, targets, hasFeatures: false);
    }

    /// <summary>For K = Φ Φᵀ, where Φ has fewer columns than rows.</summary>
    /// <param name="sums">Used up.</param>
    public static MixedModel OfFeatures(FeatureSums sums, double[] targets, Action pulse)
    {
        var means = Array.ConvertAll(sums.Columns, sum => sum / targets.Length);
        foreach (var (i, row) in sums.Gram.Index())
        {
            TensorPrimitives.MultiplyAdd<double>(means.AsSpan(0, i + 1), -sums.Columns[i], row, row);
        }

        var total = targets.Sum();
        double[] rightSide = [.. sums.WithTargets.Zip(means, (sum, mean) => sum - (mean * total))];
        return new MixedModel(new Tridiagonal(sums.Gram, pulse), rightSide, means, targets, hasFeatures: true);
    }

    /// <param name="unit">What K is to be divided by.</param>
    /// <param name="settled">A penalty to keep, unless it is too small to solve with.</param>
    public MixedFit Fit(double unit, double? settled)
    {
        var penalties = settled is { } given ? Penalties.Where(penalty => penalty > given).Append(given).Reverse() : Penalties;
        var squares = TensorPrimitives.SumOfSquares<double>(Centred(_targets));
        var fits = penalties.Select(penalty => Solve(penalty, unit, squares)).OfType<MixedFit>();
        var best = settled is null ? fits.MaxBy(fit => fit.LogLikelihood)! : fits.First();
        var coefficients = _system.RotateBack(best.Coefficients);
        var intercept = _targets.Average() - TensorPrimitives.Dot<double>(coefficients, _columnMeans);
        return best with { Coefficients = coefficients, Intercept = intercept };
    }

    private static double[] Centred(double[] values)
    {
        var mean = values.Average();
        return Array.ConvertAll(values, value => value - mean);
    }

    /// <returns>With the coefficients still rotated, and no intercept.</returns>
    private MixedFit? Solve(double penalty, double unit, double squares)
    {
        var shift = penalty * unit;
        if (_system.Solve(shift, _rightSide) is not var (solution, logDeterminant))
        {
            return null;
        }

        // yᵀ (K + λI)⁻¹ y and log |K + λI|, among the n - 1 contrasts. With features, they follow from Woodbury's identity.
        var (contrasts, fitted) = (_targets.Length - 1, TensorPrimitives.Dot<double>(_rightSide, solution));
        var distance = _hasFeatures ? (squares - fitted) / shift : fitted;
        logDeterminant += (contrasts - _system.Size) * Math.Log(shift);
        return distance > 0 ? new MixedFit(solution, 0, penalty, -((contrasts * Math.Log(distance)) + logDeterminant) / 2) : null;
    }
}
