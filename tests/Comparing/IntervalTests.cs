using GenoPheno.Genetics;
using GenoPheno.Genetics.Selection;
using GenoPheno.Models;
using GenoPheno.Models.Baselines;
using GenoPheno.Models.Training;
using GenoPheno.Reports.Leaders;

namespace GenoPheno.Tests.Comparing;

/// <summary>
/// Small crosses whose two halves have effects of the same sizes, so that a linear model of either half is as good as one of the other.
/// Loci are independent, so a fitted model's true R² has a formula.
/// </summary>
public sealed class IntervalTests
{
    private const int DataSets = 200;
    private const int Half = 10;

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public void Intervals_cover_the_true_score_and_equal_models_are_seldom_called_different(int folds)
    {
        var trials = Enumerable.Range(0, DataSets).Select(seed => Try(seed, folds)).ToList();

        var (covered, different) = (trials.Count(trial => trial.Covers), trials.Count(trial => trial.Differs));
        TestContext.Current.TestOutputHelper!.WriteLine($"{folds} folds: {covered} covered, {different} called different, of {DataSets}");
        Assert.InRange(covered, 0.9 * DataSets, 0.99 * DataSets);
        Assert.InRange(different, 0, 0.1 * DataSets);
    }

    [Fact]
    public void The_running_sums_give_what_leaving_out_each_group_gives()
    {
        var random = new SeededRandom(0, "lines");
        List<Prediction> Draw(double error) =>
            [.. Enumerable.Range(0, 24).Select(line => new Prediction(line / 3, 1e6 + line, 1e6 + line + (error * random.NextGaussian())))];
        static double Score(IEnumerable<Prediction> lines) =>
            GenoPheno.Models.Score.RSquared([.. lines.Select(line => line.Observed)], lines.Select(line => line.Predicted));
        var (first, second) = (Draw(2), Draw(4));
        double[] gaps =
        [
            .. Enumerable.Range(0, 8).Select(group => Score(second.Where(Outside(group))) - Score(first.Where(Outside(group)))),
        ];
        const double StudentWithSevenDegrees = 2.364624;

        var gap = new Jackknife([second], 8).GapTo(new Jackknife([first], 8), isCrossValidated: false);

        Assert.Equal(Score(second) - Score(first), gap.Value, 1e-9);
        Assert.Equal(
            StudentWithSevenDegrees * Math.Sqrt(gaps.Sum(each => Math.Pow(each - gaps.Average(), 2)) * 7 / 8),
            gap.High - gap.Value,
            1e-5
        );
    }

    private static Func<Prediction, bool> Outside(int group) => line => line.Unit != group;

    private static (bool Covers, bool Differs) Try(int seed, int folds)
    {
        var random = new SeededRandom(seed, "intervals");
        var (individuals, noise) = (150 + random.Next(250), 0.5 + (3 * random.NextDouble()));
        double[] effects = [.. Enumerable.Range(0, Half).Select(_ => random.NextGaussian())];
        float[][] halves =
        [
            .. Enumerable.Range(0, 2).Select(_ => Enumerable.Range(0, individuals * Half).Select(_ => (2f * random.Next(2)) - 1).ToArray()),
        ];
        float[] trait =
        [
            .. Enumerable
                .Range(0, individuals)
                .Select(individual =>
                    (float)(
                        halves.Sum(calls => effects.Select((effect, locus) => effect * calls[(individual * Half) + locus]).Sum())
                        + (noise * random.NextGaussian())
                    )
                ),
        ];
        var dealer = new Folds(individuals, null, seed);
        List<Split> splits = folds == 1
            ? [Split.BySeed(individuals, seed)]
            : [.. Enumerable.Range(1, folds).Select(fold => Split.FromSets(dealer.Sets(dealer.Deal(folds), fold), seed))];
        var (additive, rest) = (effects.Sum(effect => effect * effect), noise * noise);
        (Jackknife Tested, double Truth) Fit(float[] calls)
        {
            var (genotypes, predictions, truth) = (new ArrayGenotypes(calls, Half), new List<Prediction>(), 0.0);
            foreach (var split in splits)
            {
                var model = RidgeSearch
                    .Fit(new TrainingData(genotypes, [trait], split.Train, split.Validation), withPairs: false, () => { })
                    .Model;
                using var predictor = model.ApplyTo(genotypes);
                predictions.AddRange(
                    split.Test.Zip(predictor.Predict(Samples.In(0, split.Test)), (one, guess) => new Prediction(one, trait[one], guess))
                );
                var missed = (model.Bias * model.Bias) + effects.Zip(model.Linear, (effect, weight) => Math.Pow(effect - weight, 2)).Sum();
                truth += (1 - ((missed + additive + rest) / ((2 * additive) + rest))) / splits.Count;
            }

            return (new Jackknife([predictions], individuals), truth);
        }

        var (one, other) = (Fit(halves[0]), Fit(halves[1]));
        var (interval, gap) = (one.Tested.RSquared(), other.Tested.GapTo(one.Tested, folds > 1));
        return (interval.Low <= one.Truth && one.Truth <= interval.High, gap.Low > 0 || gap.High < 0);
    }
}
