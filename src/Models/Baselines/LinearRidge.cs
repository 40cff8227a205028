using System.Numerics.Tensors;

namespace GenoPheno.Models.Baselines;

internal sealed record LinearFit(float[] Weights, double Intercept)
{
    public double[] Predict(Design design) => Array.ConvertAll(design.Apply(Weights), value => value + Intercept);
}

/// <summary>Ridge regression on the loci, with a free intercept. Where loci outnumber individuals it solves the dual.</summary>
internal sealed class LinearRidge
{
    private readonly Design _design;
    private readonly Action _pulse;
    private readonly bool _isDual;
    private readonly double[] _means;
    private readonly double[][] _centredGram;

    public LinearRidge(Design design, Action pulse)
    {
        var n = design.X.Rows;
        (_design, _pulse, _isDual) = (design, pulse, design.X.Columns > n);
        _means = Array.ConvertAll(design.ApplyTransposed([.. Enumerable.Repeat(1.0, n)]), sum => sum / n);
        _centredGram = design.Gram(_isDual, pulse);

        var rowMeans = _isDual
            ? Enumerable
                .Range(0, n)
                .Select(i => Enumerable.Range(0, n).Average(j => _centredGram[Math.Max(i, j)][Math.Min(i, j)]))
                .ToArray()
            : [];
        var grandMean = rowMeans.DefaultIfEmpty().Average();
        foreach (var (i, row) in _centredGram.Index())
        {
            for (var j = 0; j <= i; j++)
            {
                row[j] -= _isDual ? rowMeans[i] + rowMeans[j] - grandMean : n * _means[i] * _means[j];
            }
        }
    }

    /// <summary>A function that fits any targets with this penalty; null where the penalty is too small to solve with.</summary>
    public Func<double[], LinearFit>? WithPenalty(double penalty) =>
        Cholesky.Factor(_centredGram, penalty, _pulse) is { } system ? targets => Fit(system, targets) : null;

    private static double[] Centred(double[] values)
    {
        var mean = values.Average();
        return Array.ConvertAll(values, value => value - mean);
    }

    private LinearFit Fit(Cholesky system, double[] targets)
    {
        var weights = _isDual
            ? _design.ApplyTransposed(Centred(system.Solve(Centred(targets))))
            : system.Solve(_design.ApplyTransposed(Centred(targets)));
        return new LinearFit(
            Array.ConvertAll(weights, weight => (float)weight),
            targets.Average() - TensorPrimitives.Dot<double>(weights, _means)
        );
    }
}
