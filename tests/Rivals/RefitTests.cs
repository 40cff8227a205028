using System.Text.Json;
using GenoPheno.Models;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Tests.Rivals;

[Collection(BoostedTests.LightGbm)]
public class RefitTests
{
    private static readonly Panel Cross = Panel.Draw(200, 8, Panel.Epistatic, noise: 0.6);

    [Theory]
    [InlineData("linear")]
    [InlineData("pairwise")]
    [InlineData("attention")]
    [InlineData("kernel")]
    [InlineData("boosted")]
    [InlineData("mlp")]
    public void A_refit_on_the_same_individuals_repeats_the_fit_and_on_more_keeps_its_choices(string name)
    {
        var model = Catalogue.BuiltIn.Named(name);
        (string, ParameterValue)[] given = [("epochs", 12), ("learning_rate", 0.05), ("schedule", "cosine"), ("dim", 4)];
        Fit FitTo(Panel panel, Dictionary<string, object>? settled) => model.Fit(panel.For(model, given) with { Settled = settled });

        using var first = FitTo(Cross, null);
        var stored = JsonSerializer.Deserialize<Dictionary<string, object>>(JsonSerializer.Serialize(first.Chosen));
        using var same = FitTo(Cross.WithoutValidation, stored);
        using var pooled = FitTo(Cross.Pooled, first.Chosen);

        var expected = first.Predictor.Predict(Cross.Everybody);
        Assert.InRange(Score.RSquared(expected, same.Predictor.Predict(Cross.Everybody)), 1 - 1e-9, 1);
        Assert.NotEqual(expected, pooled.Predictor.Predict(Cross.Everybody));
        Assert.Equal(first.Chosen, pooled.Chosen);
        Assert.Equal(double.NaN, pooled.ValR2);
    }

    [Fact]
    public void A_pairwise_refit_repeats_the_fit_where_the_loci_alone_could_match_every_individual()
    {
        var model = Catalogue.BuiltIn.Named("pairwise");
        Assert.All(
            Enumerable.Range(54, 12),
            individuals =>
            {
                var wide = Panel.Draw(individuals, 40, Panel.Epistatic, noise: 0.3);
                using var first = model.Fit(wide.For(model));
                using var same = model.Fit(wide.WithoutValidation.For(model) with { Settled = first.Chosen });

                Assert.Equal(first.Predictor.Predict(wide.Everybody), same.Predictor.Predict(wide.Everybody));
            }
        );
    }
}
