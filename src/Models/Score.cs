namespace GenoPheno.Models;

public static class Score
{
    /// <summary>1 - SSE/SST; NaN where the observations do not vary.</summary>
    public static double RSquared(IReadOnlyList<double> observed, IEnumerable<double> predicted)
    {
        var total = Squares(observed);
        return total > 0 ? 1 - (SquaredError(observed, predicted) / total) : double.NaN;
    }

    public static double RSquared(float[] observed, float[] predicted) => RSquared(Widen(observed), Widen(predicted));

    /// <summary>Pearson's r; NaN where either side does not vary.</summary>
    public static double Pearson(IEnumerable<(double X, double Y)> pairs)
    {
        var correlation = new Correlation();
        foreach (var (x, y) in pairs)
        {
            correlation.Add(x, y);
        }

        return correlation.Value;
    }

    /// <summary>The sum of squares about the mean.</summary>
    internal static double Squares(IReadOnlyList<double> values)
    {
        var mean = values.DefaultIfEmpty().Average();
        return values.Sum(value => (value - mean) * (value - mean));
    }

    internal static double SquaredError(IEnumerable<double> observed, IEnumerable<double> predicted) =>
        observed.Zip(predicted, (y, guess) => (y - guess) * (y - guess)).Sum();

    internal static double[] Widen(float[] values) => Array.ConvertAll(values, value => (double)value);
}
