using System.Text.Json;
using GenoPheno.Genetics;
using GenoPheno.Models;
using GenoPheno.Models.Sparse;
using GenoPheno.Models.Storage;
using GenoPheno.Tests.Rivals;

namespace GenoPheno.Tests.Sparse;

public class SparseFitTests
{
    private static readonly SparseDefinition Definition = new();

    private static readonly Dictionary<string, Func<SeededRandom, float>> Codings = new()
    {
        ["whole"] = random => (2 * random.Next(2)) - 1,
        ["heterozygous"] = random => random.Next(2) + random.Next(2) - 1,
        ["probabilities"] = random => ((2 * random.Next(2)) - 1) * (float)(1 - Math.Pow(random.NextDouble(), 4)),
    };

    public static TheoryData<string> CodingNames => [.. Codings.Keys];

    [Theory]
    [MemberData(nameof(CodingNames))]
    public void Pure_interactions_are_found_by_name_and_the_threads_change_nothing(string coding)
    {
        var fitting = Panel.Draw(3000, 16, Trait, call: Codings[coding]).For(Definition);

        var model = FitOf(fitting);

        Assert.Equal(["0*9", "1*4*7*15", "2*3*11"], Names(model));
        Assert.All(model.Interactions, found => Assert.Equal(found.Loci.Length / 5.0, found.Effect, 4 * found.StandardError));
        Assert.Equal(0.5, model.Additive[5], 0.03);
        Assert.Equal(Weights(model), Weights(FitOf(fitting with { Threads = () => 3 })));
    }

    [Fact]
    public void A_standard_error_and_a_share_of_variance_are_those_of_least_squares()
    {
        var found = FitOf(Panel.Draw(2000, 16, Trait).For(Definition)).Interactions.Single(each => each.Loci.Length == 4);

        Assert.Equal(0.2 / Math.Sqrt(1600), found.StandardError, 0.0004);
        Assert.Equal(0.8 * 0.8, found.VarianceShare, 0.03);
    }

    [Fact]
    public void Max_order_limits_the_interactions_and_auto_passes_four()
    {
        var panel = Panel.Draw(1000, 16, x => Trait(x) + (x[2] * x[5] * x[6] * x[8] * x[12] * x[13]));

        Assert.Contains("2*5*6*8*12*13", Names(FitOf(panel.For(Definition))));
        Assert.Equal(["0*9", "2*3*11"], Names(FitOf(panel.For(Definition, ("max_order", 3)))));
        Assert.Empty(FitOf(panel.For(Definition, ("max_order", 1))).Interactions);
    }

    [Theory]
    [InlineData(1500, 20, 1)]
    [InlineData(1500, 20, 0)]
    [InlineData(250, 220, 1)]
    public void An_additive_trait_or_noise_gives_what_ridge_regression_does(int individuals, int loci, double size)
    {
        double Additive(float[] x) => size * x.Select((call, locus) => call * Math.Sin(locus)).Sum() / Math.Sqrt(loci);
        var panel = Panel.Draw(individuals, loci, Additive, noise: 0.5);
        var linear = Catalogue.BuiltIn.Named("linear");
        using var ridge = linear.Fit(panel.For(linear));
        using var sparse = Definition.Fit(panel.For(Definition, ("max_order", 3)));

        var validation = panel.Data.ValuesOf(panel.Data.Validation);
        var score = Score.RSquared(validation.Targets, sparse.Predictor.Predict(validation));

        // Ridge regression chose its penalty on these very individuals, which flatters it the more, the fewer they are.
        Assert.InRange(score, ridge.ValR2!.Value - (2.0 / validation.Count), 1);
        Assert.Empty(((IInteracting)sparse.Model).Interactions);
    }

    [Fact]
    public void Without_noise_it_stops_at_the_true_terms() =>
        Assert.Equal(["0*9", "1*4*7*15", "2*3*11"], Names(FitOf(Panel.Draw(800, 16, Trait, 0, Codings["probabilities"]).For(Definition))));

    [Theory]
    [InlineData(0, 3)]
    [InlineData(1, 3)]
    [InlineData(2, 1)]
    [InlineData(3, 20)]
    [InlineData(9, 20)]
    public void Very_few_individuals_give_a_finite_model(int training, int loci)
    {
        var panel = Panel.Draw(20, loci, x => x[0]);
        using var fit = Definition.Fit((panel with { Data = panel.Data with { Train = panel.Data.Train[..training] } }).For(Definition));

        Assert.All(fit.Predictor.Predict(panel.Everybody), value => Assert.InRange(value, -3, 3));
    }

    [Fact]
    public void Copied_and_constant_loci_are_not_named_twice()
    {
        var drawn = Panel.Draw(500, 4, x => x[0] * x[1]);
        float[][] calls = [.. drawn.Calls.Select(x => (float[])[x[0], x[0], 1, x[1], -x[1], 0, x[2]])];
        var panel = new Panel(calls, drawn.Data with { Genotypes = new ArrayGenotypes([.. calls.SelectMany(x => x)], 7) });

        Assert.Matches(@"^[01]\*[34]$", Assert.Single(Names(FitOf(panel.For(Definition)))));
    }

    [Fact]
    public void A_refit_needs_no_validation_set_and_keeps_to_the_settled_stage()
    {
        var panel = Panel.Draw(600, 16, Trait);
        using var first = Definition.Fit(panel.For(Definition));
        var stored = JsonSerializer.Deserialize<Dictionary<string, object>>(JsonSerializer.Serialize(first.Chosen));

        Assert.Equal(Weights(first.Model), Weights(FitOf(panel.WithoutValidation.For(Definition) with { Settled = stored })));
        Assert.Equal(3, FitOf(panel.Pooled.For(Definition)).Interactions.Count);
        var ridgeAlone = new Dictionary<string, object> { ["search_stage"] = 0 };
        Assert.Empty(FitOf(panel.Pooled.For(Definition) with { Settled = ridgeAlone }).Interactions);
    }

    [Fact]
    public void Progress_rises_and_a_stop_ends_the_fit_at_the_next_sign_of_life()
    {
        var (fitting, shares) = (Panel.Draw(600, 16, Trait).For(Definition), new List<double>());
        FitOf(fitting with { Report = progress => shares.Add(progress.Share) });
        Assert.Equal(shares.Order(), shares);
        Assert.InRange(shares[^1], 0.1, 1);

        using var stop = new CancellationTokenSource();
        var reports = 0;
        void Count(object progress)
        {
            if (++reports == shares.Count / 2)
            {
                stop.Cancel();
            }
        }

        Assert.Throws<OperationCanceledException>(() => FitOf(fitting with { Report = Count, Stop = stop.Token, Threads = () => 2 }));
        Assert.InRange(reports - (shares.Count / 2), 0, 1);
    }

    [Fact]
    public void Effects_are_those_that_predictions_give()
    {
        var panel = Panel.Draw(600, 16, Trait, call: Codings["probabilities"]);
        var model = FitOf(panel.For(Definition));

        var expected = model.EffectsByPrediction(panel.Calls[..5], 0, 1).SelectMany(effects => effects);
        var actual = model.Effects(panel.Calls[..5], 0).SelectMany(effects => effects);

        Assert.Equal(expected, actual, (left, right) => Math.Abs(left - right) < 1e-5);
    }

    [Theory]
    [InlineData(16)]
    [InlineData(-2)]
    [InlineData(0.5f)]
    public void A_stored_model_loads_as_it_was_unless_it_names_no_locus(float damaged)
    {
        var model = FitOf(Panel.Draw(600, 16, Trait).For(Definition));
        var file = new Safetensors([.. model.ToTensors()], new Dictionary<string, string>());

        Assert.Equal(Weights(model), Weights(SparseModel.FromTensors(16, file)));
        file["interactions.loci"][0] = damaged;
        Assert.Throws<InvalidDataException>(() => SparseModel.FromTensors(16, file));
    }

    private static double Trait(float[] x) =>
        (0.5 * x[5]) + (0.4 * x[0] * x[9]) + (0.6 * x[2] * x[3] * x[11]) + (0.8 * x[1] * x[4] * x[7] * x[15]);

    private static SparseModel FitOf(Fitting fitting)
    {
        using var fit = Definition.Fit(fitting);
        return (SparseModel)fit.Model;
    }

    private static List<string> Names(SparseModel model) => [.. model.Interactions.Select(found => string.Join('*', found.Loci)).Order()];

    private static float[] Weights(IFittedModel model) => [.. model.ToTensors().SelectMany(tensor => tensor.Values)];
}
