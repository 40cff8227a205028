using System.Numerics.Tensors;

namespace GenoPheno.Models.Sparse;

/// <summary>
/// Exact stepwise regression with the sweep operator (Goodnight 1979). It adds, drops and exchanges columns for as long as that lowers
/// freedom × ln(SSE) + the prices of the columns in use. The first column is the intercept, which always stays.
/// </summary>
internal sealed class Stepwise
{
    /// <summary>For each individual. Below this, a sum of squares may be rounding error.</summary>
    private const double Resolution = 1e-5;

    private const double LeastGain = 0.01;
    private const int RowsPerTask = 256;

    private readonly Workers _workers;
    private readonly double[][] _swept;
    private readonly double[] _prices;
    private readonly int _individuals;
    private readonly bool[] _isUsed;

    /// <param name="gram">The rows of a lower triangle, with the targets last. It is overwritten.</param>
    public Stepwise(double[][] gram, double[] prices, int individuals, Workers workers)
    {
        (_swept, _prices, _individuals, _workers, _isUsed) = (gram, prices, individuals, workers, new bool[prices.Length]);

        // Constant loci in the ridge term can leave next to nothing of the intercept, and rounding less still.
        gram[0][0] = Math.Max(gram[0][0], Resolution * individuals);
        Sweep(0);
    }

    public int[] Used => [.. Enumerable.Range(0, _isUsed.Length).Where(column => _isUsed[column])];

    /// <summary>The noise's variance.</summary>
    public double Variance => Floored(Error, _individuals) / Freedom;

    private int Freedom => Math.Max(1, _individuals - _isUsed.AsSpan().Count(true));

    private double[] WithTargets => _swept[^1];

    private double Error => WithTargets[^1];

    /// <summary>A sum of squared errors that cannot reach 0, so that a perfect fit does not go on to explain rounding.</summary>
    public static double Floored(double error, int individuals) => Math.Max(error, 0) + (Resolution * individuals);

    public double Effect(int column) => WithTargets[column];

    public double StandardError(int column) => Math.Sqrt(-_swept[column][column] * Variance);

    /// <param name="incumbents">So many columns, from the first, are in use at the start.</param>
    /// <param name="most">Columns in use.</param>
    /// <returns>By how much the criterion fell.</returns>
    public double Select(int incumbents, int most)
    {
        for (var column = 1; column < incumbents; column++)
        {
            if (IsIndependent(_swept[column][column]))
            {
                Sweep(column);
            }
        }

        var (freedom, total) = (Freedom, 0.0);
        for (var steps = 4 * _prices.Length; steps > 0; steps--)
        {
            var move = BestToggle(freedom, mayAdd: _isUsed.AsSpan().Count(true) < most) ?? BestExchange(freedom);
            if (move is null)
            {
                break;
            }

            Array.ForEach(move.Columns, Sweep);
            total += move.Gain;
        }

        return total;
    }

    private bool IsIndependent(double pivot) => pivot > Resolution * _individuals;

    private double Gain(int freedom, double error) => freedom * Math.Log(Floored(Error, _individuals) / Floored(error, _individuals));

    private Move? BestToggle(int freedom, bool mayAdd)
    {
        Move? best = null;
        for (var column = 1; column < _prices.Length; column++)
        {
            // The pivot of a column in use is negative, so one formula serves both ways.
            var (pivot, product) = (_swept[column][column], WithTargets[column]);
            if (_isUsed[column] || (mayAdd && IsIndependent(pivot)))
            {
                var gain = Gain(freedom, Error - (product * product / pivot)) + (_isUsed[column] ? _prices[column] : -_prices[column]);
                best = gain > (best?.Gain ?? LeastGain) ? new Move([column], gain) : best;
            }
        }

        return best;
    }

    /// <summary>A better stand-in for a term seldom pays its price beside it, and so has to take its place in one move.</summary>
    private Move? BestExchange(int freedom)
    {
        Move? best = null;
        var (pivots, perError) = (_swept.Select(row => row[^1]).ToArray(), freedom / Floored(Error, _individuals));
        foreach (var leaving in Used.Skip(1))
        {
            var (shared, ratio) = (Column(leaving), WithTargets[leaving] / pivots[leaving]);
            var without = Error - (ratio * WithTargets[leaving]);
            for (var coming = 1; coming < _prices.Length; coming++)
            {
                var pivot = pivots[coming] - (shared[coming] * shared[coming] / pivots[leaving]);
                var product = WithTargets[coming] - (shared[coming] * ratio);
                var (error, saving) = (without - (product * product / pivot), _prices[leaving] - _prices[coming]);

                // Most are so much worse that no logarithm is needed.
                if (!_isUsed[coming] && IsIndependent(pivot) && (error - Error) * perError < 2 * Math.Max(saving, 0))
                {
                    var gain = Gain(freedom, error) + saving;
                    best = gain > (best?.Gain ?? LeastGain) ? new Move([leaving, coming], gain) : best;
                }
            }
        }

        return best;
    }

    private double[] Column(int column)
    {
        var values = new double[_swept.Length];
        _swept[column].CopyTo(values, 0);
        for (var row = column + 1; row < values.Length; row++)
        {
            values[row] = _swept[row][column];
        }

        return values;
    }

    /// <summary>Takes a column into the regression, or out of it.</summary>
    private void Sweep(int column)
    {
        var values = Column(column);
        var pivot = values[column];
        _workers.ForRanges(values.Length, RowsPerTask, (first, count) =>
        {
            for (var row = first; row < first + count; row++)
            {
                TensorPrimitives.MultiplyAdd<double>(values.AsSpan(0, row + 1), -values[row] / pivot, _swept[row], _swept[row]);
            }
        });

        for (var other = 0; other < values.Length; other++)
        {
            _swept[Math.Max(other, column)][Math.Min(other, column)] = other == column ? -1 / pivot : values[other] / Math.Abs(pivot);
        }

        _isUsed[column] = !_isUsed[column];
    }

    private sealed record Move(int[] Columns, double Gain);
}
