using System.Numerics.Tensors;

namespace GenoPheno.Models.Sparse;

/// <summary>
/// The many small effects: ridge regression on all loci, under the terms. As in a mixed model, it is never fitted apart. It gives the
/// noise the covariance V = I + X Xᵀ / λ, and terms are judged by their products under V⁻¹. Where loci outnumber individuals it works
/// with X Xᵀ, and otherwise with Xᵀ X.
/// </summary>
internal sealed class Background
{
    // The penalty λ is a power of two.
    private const int LeastPower = -8;
    private const int MostPower = 40;
    private const double LeastGain = 0.05;

    private readonly Calls _calls;
    private readonly IProducts _products;
    private readonly bool _isDual;
    private readonly double[][] _gram;
    private readonly Dictionary<int, Cholesky?> _factors = [];
    private int _power;

    public Background(Calls calls, IProducts products)
    {
        (_calls, _products, _isDual) = (calls, products, calls.Loci > calls.Individuals);
        _gram = _isDual ? DenseProducts.Kinship(calls) : products.Gram(calls.Singles);

        // The search starts where the loci explain half of the variance.
        _power = (int)Math.Log2(calls.Loci);
        while (FactorAt(_power) is null)
        {
            _power++;
        }
    }

    public double Penalty => Math.ScaleB(1, _power);

    private Cholesky Factor => FactorAt(_power)!;

    /// <summary>The Gram matrix, and its factors at the penalty and on either side, with room for one that awaits collection.</summary>
    public static double Bytes(int individuals, int loci) => 5 * sizeof(double) * Math.Pow(Math.Min(individuals, loci), 2) / 2;

    /// <summary>Moves the penalty to where the marginal likelihood of some values peaks.</summary>
    /// <param name="freedom">The individuals, less the terms that have been taken from the values.</param>
    public void Tune(float[] values, int freedom)
    {
        var (side, squares) = (RightSide(values), Calls.Dot(values, values));
        double Deviance(int power)
        {
            if (power is < LeastPower or > MostPower || FactorAt(power) is not { } factor)
            {
                return double.PositiveInfinity;
            }

            var whitened = TensorPrimitives.SumOfSquares<double>(factor.Whiten(side));
            var error = _isDual ? Math.ScaleB(whitened, power) : squares - whitened;
            var logDeterminant = factor.LogDeterminant - (_gram.Length * power * Math.Log(2)); // of V
            return (freedom * Math.Log(Stepwise.Floored(error, values.Length))) + logDeterminant;
        }

        var least = Deviance(_power);
        foreach (var step in (int[])[1, -1])
        {
            while (Deviance(_power + step) is var deviance && deviance < least - LeastGain)
            {
                _factors.Remove(_power - step);
                (least, _power) = (deviance, _power + step);
            }
        }
    }

    /// <summary>The rows of the lower triangle of Zᵀ V⁻¹ Z, where Z is the terms and then the targets.</summary>
    public double[][] Gram(Term[] terms, float[] targets)
    {
        var (factor, penalty) = (Factor, Penalty);
        var ofTerms = _isDual ? terms.Select(term => RightSide(_calls.Expand(term))) : _products.WithLoci(terms);
        double[][] sides = [.. ofTerms, RightSide(targets)];
        var whitened = _calls.Workers.Map(sides.Length, index => factor.Whiten(sides[index]));
        double[][] plain = _isDual ? [] : [.. _products.Gram(terms), [.. _calls.Dots(terms, targets), Calls.Dot(targets, targets)]];
        return _calls.Workers.Map(sides.Length, row =>
        {
            var products = _isDual ? new double[row + 1] : plain[row];
            for (var column = 0; column <= row; column++)
            {
                products[column] += (_isDual ? penalty : -1) * TensorPrimitives.Dot<double>(whitened[row], whitened[column]);
            }

            return products;
        });
    }

    /// <summary>The effect of each locus on some values.</summary>
    public double[] Effects(float[] values)
    {
        var solution = Factor.Solve(RightSide(values));
        return _isDual ? _calls.Dots(_calls.Singles, Array.ConvertAll(solution, value => (float)value)) : solution;
    }

    private double[] RightSide(float[] values) => _isDual ? Score.Widen(values) : _calls.Dots(_calls.Singles, values);

    private Cholesky? FactorAt(int power) =>
        _factors.TryGetValue(power, out var known)
            ? known
            : _factors[power] = Cholesky.Factor(_gram, Math.ScaleB(1, power), _calls.Workers.Pulse);
}
