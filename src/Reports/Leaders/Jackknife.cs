using System.Collections.Concurrent;
using MathNet.Numerics.Distributions;

namespace GenoPheno.Reports.Leaders;

internal readonly record struct Interval(double Value, double Low = double.NaN, double High = double.NaN);

/// <summary>
/// A test R², with how it moves when each individual or group in turn is left out (Tukey's jackknife). Every model leaves out the same,
/// so differences are paired, and nothing is drawn at random. The luck of the training set is no part of it.
/// </summary>
internal sealed class Jackknife
{
    private const double Confidence = 0.95;
    private const int FewestUnits = 3;

    /// <summary>
    /// In cross-validation, one individual helps to predict another and the other way round, so the errors are not independent. That can
    /// at most double the variance of a gap, where it is all due to fitting. With half of that allowed for, even then equal models are
    /// called different in 9% of data sets.
    /// </summary>
    private const double FoldsInflation = 1.5;

    private static readonly ConcurrentDictionary<int, double> Quantiles = new();

    /// <summary>1 - R², averaged over the seeds.</summary>
    private readonly double _unexplained;

    /// <summary>By unit, how much leaving it out changes that; null for one that was never tested.</summary>
    private readonly double?[] _changes;

    /// <param name="seeds">For each seed, the predictions of all its folds.</param>
    public Jackknife(IReadOnlyList<List<Prediction>> seeds, int units)
    {
        _changes = new double?[units];
        foreach (var predictions in seeds)
        {
            var (byUnit, all) = (new Sums[units], default(Sums));
            var centre = predictions.Select(prediction => prediction.Observed).DefaultIfEmpty().Average();
            foreach (var (unit, observed, predicted) in predictions)
            {
                var one = new Sums(1, observed - centre, Math.Pow(observed - centre, 2), Math.Pow(observed - predicted, 2));
                (byUnit[unit], all) = (byUnit[unit].Add(one, 1), all.Add(one, 1));
            }

            BySeed.Add(1 - all.Unexplained);
            _unexplained += all.Unexplained / seeds.Count;
            foreach (var (unit, sums) in byUnit.Index().Where(unit => unit.Item.Count > 0))
            {
                _changes[unit] = (_changes[unit] ?? 0) + ((all.Add(sums, -1).Unexplained - all.Unexplained) / seeds.Count);
            }
        }
    }

    /// <summary>Each seed's R², over its pooled folds.</summary>
    public List<double> BySeed { get; } = [];

    /// <summary>1 - R² is a ratio of sums of squares, which is nearer to normal as a logarithm. So the interval never passes 1.</summary>
    public Interval RSquared()
    {
        var margin = _unexplained == 0 ? 0 : Margin([.. _changes.OfType<double>().Select(change => double.LogP1(change / _unexplained))]);
        return new Interval(1 - _unexplained, 1 - (_unexplained * Math.Exp(margin)), 1 - (_unexplained * Math.Exp(-margin)));
    }

    /// <summary>Its R² less that of one that was read before it.</summary>
    public Interval GapTo(Jackknife leader, bool isCrossValidated)
    {
        var pairs = _changes.Select((own, unit) => (Own: own, Other: leader._changes.ElementAtOrDefault(unit)));
        var margin = Margin([
            .. pairs.Where(pair => (pair.Own ?? pair.Other) is not null).Select(pair => (pair.Other ?? 0) - (pair.Own ?? 0)),
        ]);
        margin *= isCrossValidated ? Math.Sqrt(FoldsInflation) : 1;
        var gap = leader._unexplained - _unexplained;
        return new Interval(gap, gap - margin, gap + margin);
    }

    private static double Margin(double[] changes)
    {
        if (changes.Length < FewestUnits)
        {
            return double.NaN;
        }

        var (mean, freedom) = (changes.Average(), changes.Length - 1);
        var quantile = Quantiles.GetOrAdd(Math.Min(freedom, 1000), degrees => StudentT.InvCDF(0, 1, degrees, (1 + Confidence) / 2));
        return quantile * Math.Sqrt(changes.Sum(change => (change - mean) * (change - mean)) * freedom / changes.Length);
    }

    private readonly record struct Sums(int Count, double Values, double Squares, double Errors)
    {
        public double Unexplained => Squares - (Values * Values / Count) is > 0 and var total ? Errors / total : double.NaN;

        public Sums Add(Sums other, int times) =>
            new(
                Count + (times * other.Count),
                Values + (times * other.Values),
                Squares + (times * other.Squares),
                Errors + (times * other.Errors)
            );
    }
}
