using GenoPheno.Models;
using GenoPheno.Models.Kernel;
using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Tests.Rivals;

public class KernelTests
{
    private static readonly KernelDefinition Definition = new();

    // Few loci take the way through the features, and many the way through the kernel. Their likelihoods must be comparable.
    [Theory]
    [InlineData(9, null)]
    [InlineData(200, null)]
    [InlineData(9, 2.0)]
    [InlineData(200, 0.5)]
    public void A_fit_is_the_textbooks_best_predictor_at_the_most_likely_penalty(int loci, double? bandwidth)
    {
        var panel = Panel.Draw(90, loci, calls => Panel.Epistatic(calls) + 1, noise: 1, random => (float)random.NextDouble());
        using var regression = Regression(panel, landmarks: int.MaxValue);
        var fit = bandwidth is { } given ? regression.Gaussian(given, null) : regression.Linear(null);
        using var predictor = fit.Build().ApplyTo(panel.Data.Genotypes);

        bool IsNeighbour(double penalty) => Math.Abs(Math.Log10(penalty / fit.Mixed.Penalty)) < 0.06;
        var rivals = MixedModel.Penalties.Where((penalty, index) => index % 20 == 0 || IsNeighbour(penalty));
        var textbook = rivals.Select(penalty => Textbook(panel, bandwidth, penalty)).MaxBy(each => each.LogLikelihood);

        Assert.Equal(textbook.Penalty, fit.Mixed.Penalty);
        Assert.Equal(textbook.LogLikelihood, fit.Mixed.LogLikelihood, 1e-3);
        Panel.AssertClose(textbook.Predictions, predictor.Predict(panel.Everybody), 1e-4);
    }

    [Fact]
    public void Drawn_landmarks_come_close_to_the_exact_kernel_even_where_they_repeat()
    {
        var panel = Panel.Draw(800, 6, Panel.Epistatic);
        using KernelRegression exact = Regression(panel, 640), drawn = Regression(panel, 300);
        var (expected, actual) = (exact.Gaussian(1, null), drawn.Gaussian(1, null));
        using IPredictor first = expected.Build().ApplyTo(panel.Data.Genotypes), second = actual.Build().ApplyTo(panel.Data.Genotypes);

        Assert.InRange(Score.RSquared(first.Predict(panel.Everybody), second.Predict(panel.Everybody)), 0.999, 1);
        Assert.Equal(expected.Mixed.LogLikelihood, actual.Mixed.LogLikelihood, 3.0);
    }

    [Fact]
    public void Auto_takes_the_gaussian_kernel_only_for_an_epistatic_trait()
    {
        using var additive = Definition.Fit(Panel.Draw(300, 8, calls => calls.Sum() / 3).For(Definition));
        using var epistatic = Definition.Fit(Panel.Draw(300, 8, Panel.Epistatic).For(Definition));

        Assert.IsType<MarkerEffects>(additive.Model);
        Assert.IsType<GaussianModel>(epistatic.Model);
    }

    [Fact]
    public void A_model_that_could_not_be_stored_is_refused_before_any_work()
    {
        var fitting = Panel.Draw(1000, 4, Panel.Epistatic).For(Definition, ("loci", 1_000_000));

        var error = Assert.Throws<ExperimentFailedException>(() => Definition.Fit(fitting with { Report = _ => Assert.Fail("It began.") }));

        Assert.Contains("prune the loci, or set kernel: linear", error.Message);
    }

    private static KernelRegression Regression(Panel panel, int landmarks) =>
        new(panel.Data.Genotypes, panel.Data.ValuesOf(panel.Data.Train), landmarks, seed: 0, Effort.Unwatched(1));

    /// <summary>Generalised least squares for the mean, and the restricted likelihood as Harville (1977) writes it.</summary>
    private static (double Penalty, double LogLikelihood, double[] Predictions) Textbook(Panel panel, double? bandwidth, double penalty)
    {
        var (x, y) = (panel.Calls[..panel.Data.Train.Length], Score.Widen(panel.Data.ValuesOf(panel.Data.Train).Targets));
        double[] means = [.. Enumerable.Range(0, panel.Loci).Select(locus => x.Average(calls => (double)calls[locus]))];
        double Product(float[] a, float[] b)
        {
            var sum = 0.0;
            for (var locus = 0; locus < means.Length; locus++)
            {
                sum += bandwidth is null ? (a[locus] - means[locus]) * (b[locus] - means[locus]) : Math.Pow(a[locus] - b[locus], 2);
            }

            return sum;
        }

        var variance = x.Average(calls => calls.Select((call, locus) => Math.Pow(call - means[locus], 2)).Sum());
        double Kernel(float[] a, float[] b) =>
            bandwidth is { } h ? Math.Exp(-h * Product(a, b) / (2 * variance)) : Product(a, b) / variance;
        var covariance = Cholesky.Factor([.. x.Select((a, i) => Array.ConvertAll(x[..(i + 1)], b => Kernel(a, b)))], penalty, () => { })!;
        var precision = covariance.Solve(Array.ConvertAll(y, _ => 1.0)).Sum();
        var mean = covariance.Solve(y).Sum() / precision;
        var weights = covariance.Solve(Array.ConvertAll(y, value => value - mean));
        var distance = weights.Zip(y, (weight, value) => weight * (value - mean)).Sum();
        var deviance = ((y.Length - 1) * Math.Log(distance)) + covariance.LogDeterminant + Math.Log(precision / y.Length);
        var predictions = Array.ConvertAll(panel.Calls, a => mean + x.Zip(weights, (b, weight) => weight * Kernel(a, b)).Sum());
        return (penalty, -deviance / 2, predictions);
    }
}
