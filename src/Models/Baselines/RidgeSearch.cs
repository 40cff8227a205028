using GenoPheno.Models.Training;

namespace GenoPheno.Models.Baselines;

/// <summary>A baseline with the penalties that validation chose, each on the sum of its squared weights.</summary>
/// <param name="TrainLoss">The mean squared error on the training set.</param>
public sealed record RidgeFit(
    RidgeModel Model,
    double LinearPenalty,
    double? PairPenalty,
    double TrainLoss = double.NaN,
    double ValR2 = double.NaN
)
{
    /// <summary>The penalty on the loci while the products were fitted. The search may have refitted the loci alone since.</summary>
    internal double? JointLinearPenalty { get; init; }
}

/// <summary>All that it takes to repeat a <see cref="RidgeFit"/>.</summary>
/// <param name="Pair">Null leaves the products at 0.</param>
internal sealed record RidgePenalties(double Linear, double? Pair, double? JointLinear);

/// <summary>
/// Fits the baselines, choosing penalties on the validation set. The products have a penalty of their own, since one shared
/// with the loci would make the pairwise model an unfairly weak rival; the two are searched in turn.
/// </summary>
public sealed class RidgeSearch : IDisposable
{
    private const int MostRounds = 3;
    private const double ClearlyWorse = 1.01;
    private const double MeanSquaredTolerance = 1e-5;

    // Per training individual, from 10^5 down to 10^-5 in half decades.
    private static readonly double[] Penalties = [.. Enumerable.Range(-10, 21).Select(step => Math.Pow(10, -step / 2.0))];

    private readonly Design _train;
    private readonly Design _validation;
    private readonly double[] _targets;
    private readonly double[] _validationTargets;
    private readonly Action _pulse;

    private RidgeSearch(TrainingData data, Action pulse)
    {
        var (train, validation) = (data.ValuesOf(data.Train), data.ValuesOf(data.Validation));
        (_train, _validation) = (new Design(data.Genotypes, train.Individuals), new Design(data.Genotypes, validation.Individuals));
        (_targets, _validationTargets, _pulse) = (Score.Widen(train.Targets), Score.Widen(validation.Targets), pulse);
    }

    /// <param name="noPairs">Zeros; null for the linear model.</param>
    private delegate RidgeFit Method(RidgeSearch search, LinearRidge ridge, float[]? noPairs);

    private IEnumerable<double> Grid => Penalties.Select(penalty => penalty * _targets.Length);

    /// <param name="pulse">Called often; it may throw to abandon the fit.</param>
    public static RidgeFit Fit(TrainingData data, bool withPairs, Action pulse) =>
        Scored(data, withPairs, pulse, (search, ridge, noPairs) => search.Search(ridge, noPairs));

    /// <summary>An upper estimate of the memory that fitting takes.</summary>
    public static double Bytes(long individuals, int loci, bool withPairs) =>
        (sizeof(float) * individuals * (loci + 32.0))
        + (28 * Math.Pow(Math.Min(individuals, loci), 2))
        + (withPairs ? sizeof(float) * ((2.0 * Penalties.Length) + 14) * Design.PairCount(loci) : 0);

    public void Dispose()
    {
        _train.Dispose();
        _validation.Dispose();
    }

    /// <summary>A penalty on a sum of squares is a ratio of variances, so it holds as it is for more individuals.</summary>
    internal static RidgeFit Refit(TrainingData data, bool withPairs, RidgePenalties penalties, Action pulse) =>
        Scored(data, withPairs, pulse, (search, ridge, noPairs) => search.Solve(ridge, noPairs, penalties));

    private static RidgeFit Scored(TrainingData data, bool withPairs, Action pulse, Method method)
    {
        using var search = new RidgeSearch(data, pulse);
        var noPairs = withPairs ? new float[Design.PairCount(data.Genotypes.Loci)] : null;
        var fit = search._targets.Length == 0
            ? new RidgeFit(new RidgeModel(0, new float[data.Genotypes.Loci], noPairs), 0, null)
            : method(search, new LinearRidge(search._train, pulse), noPairs);
        return fit with
        {
            TrainLoss = Score.SquaredError(search._targets, fit.Model.Predict(search._train)) / Math.Max(search._targets.Length, 1),
            ValR2 = Score.RSquared(search._validationTargets, fit.Model.Predict(search._validation)),
        };
    }

    private static double[] Minus(double[] left, double[] right) => [.. left.Zip(right, (first, second) => first - second)];

    private RidgeFit Solve(LinearRidge ridge, float[]? noPairs, RidgePenalties penalties)
    {
        // With more individuals, rounding may defeat a penalty that was only just large enough.
        IEnumerable<double> Upward(double least) => Grid.Where(penalty => penalty > least).Reverse().Prepend(least);

        var linear = LinearPath(ridge, Upward(penalties.JointLinear ?? penalties.Linear), noPairs).First();
        return noPairs is null || penalties.Pair is not { } pair
            ? linear
            : LinearPath(ridge, Upward(penalties.Linear), PairPath(ridge, linear.LinearPenalty, [pair]).Single()).First();
    }

    private RidgeFit Search(LinearRidge ridge, float[]? noPairs)
    {
        var best = Best(LinearPath(ridge, Grid, noPairs));
        for (var round = 0; noPairs is not null && round < MostRounds; round++)
        {
            var paired = Best(PairPath(ridge, best.LinearPenalty, Grid).Prepend(best), startsWithIncumbent: true);
            best = Best(LinearPath(ridge, Grid, paired).Prepend(paired), startsWithIncumbent: true);
            if (best.LinearPenalty == paired.LinearPenalty)
            {
                break;
            }
        }

        return best;
    }

    private IEnumerable<RidgeFit> LinearPath(LinearRidge ridge, IEnumerable<double> penalties, float[]? noPairs) =>
        LinearPath(ridge, penalties, new RidgeFit(new RidgeModel(0, [], noPairs), 0, null));

    /// <summary>Fits of the loci, for one penalty after another, to what the products of an earlier fit leave unexplained.</summary>
    private IEnumerable<RidgeFit> LinearPath(LinearRidge ridge, IEnumerable<double> penalties, RidgeFit earlier)
    {
        var pairs = earlier.Model.Pairs;
        var residuals = pairs is null ? _targets : Minus(_targets, _train.ApplyPairs(pairs));
        foreach (var penalty in penalties)
        {
            if (ridge.WithPenalty(penalty)?.Invoke(residuals) is { } fit)
            {
                yield return earlier with { Model = new RidgeModel((float)fit.Intercept, fit.Weights, pairs), LinearPenalty = penalty };
            }
        }
    }

    /// <summary>
    /// Joint fits for one penalty on the loci, from the strongest penalty on the products down. With W r for the residual of the
    /// linear fit to r, eliminating the linear weights leaves (Φᵀ W Φ + λI) b = Φᵀ W y.
    /// </summary>
    private IEnumerable<RidgeFit> PairPath(LinearRidge ridge, double linearPenalty, IEnumerable<double> penalties)
    {
        var fitLinear = ridge.WithPenalty(linearPenalty)!;
        float[] Correlate(double[] values)
        {
            _pulse();
            return _train.ApplyPairsTransposed(Minus(values, fitLinear(values).Predict(_train)));
        }

        var solutions = ShiftedSolver.Solve(
            pairs => Correlate(_train.ApplyPairs(pairs)),
            Correlate(_targets),
            penalties,
            MeanSquaredTolerance * _targets.Length
        );
        foreach (var (penalty, pairs) in solutions)
        {
            var linear = fitLinear(Minus(_targets, _train.ApplyPairs(pairs)));
            var model = new RidgeModel((float)linear.Intercept, linear.Weights, pairs);
            yield return new RidgeFit(model, linearPenalty, penalty) { JointLinearPenalty = linearPenalty };
        }
    }

    /// <summary>
    /// The fit with the least validation error; a tie goes to the earlier, more cautious one. The path is left once it has been
    /// clearly past its own best twice running.
    /// </summary>
    private RidgeFit Best(IEnumerable<RidgeFit> path, bool startsWithIncumbent = false)
    {
        (RidgeFit? Fit, double Error) best = (null, double.PositiveInfinity);
        var (leastOnPath, timesWorse) = (double.PositiveInfinity, 0);
        foreach (var (index, fit) in path.Index())
        {
            var error = Score.SquaredError(_validationTargets, fit.Model.Predict(_validation));
            best = best.Fit is null || error < best.Error ? (fit, error) : best;
            leastOnPath = index == 0 && startsWithIncumbent ? leastOnPath : Math.Min(leastOnPath, error);
            timesWorse = error > leastOnPath * ClearlyWorse ? timesWorse + 1 : 0;
            if (timesWorse == 2)
            {
                break;
            }
        }

        return best.Fit!;
    }
}
