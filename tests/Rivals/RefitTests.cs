using System.Text.Json;
using GenoPheno.Models;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Tests.Rivals;

[Collection(BoostedTests.LightGbm)]
public class RefitTests
{
    private static readonly Panel Cross = Panel.Draw(200, 8, Panel.Epistatic, noise: 0.6);

    // The pairwise search may end half-way between two joint solutions, having refitted only the loci. A refit is a joint solution.
    [Theory]
    [InlineData("linear", 1e-9)]
    [InlineData("pairwise", 0.05)]
    [InlineData("attention", 1e-9)]
    [InlineData("kernel", 1e-9)]
    [InlineData("boosted", 1e-9)]
    [InlineData("mlp", 1e-9)]
    public void A_refit_on_the_same_individuals_repeats_the_fit_and_on_more_keeps_its_choices(string name, double unexplained)
    {
        var model = Catalogue.BuiltIn.Named(name);
        (string, ParameterValue)[] given = [("epochs", 12), ("learning_rate", 0.05), ("schedule", "cosine"), ("dim", 4)];
        Fit FitTo(Panel panel, Dictionary<string, object>? settled) => model.Fit(panel.For(model, given) with { Settled = settled });

        using var first = FitTo(Cross, null);
        var stored = JsonSerializer.Deserialize<Dictionary<string, object>>(JsonSerializer.Serialize(first.Chosen));
        using var same = FitTo(Cross.WithoutValidation, stored);
        using var pooled = FitTo(Cross.Pooled, first.Chosen);

        var expected = first.Predictor.Predict(Cross.Everybody);
        Assert.InRange(Score.RSquared(expected, same.Predictor.Predict(Cross.Everybody)), 1 - unexplained, 1);
        Assert.NotEqual(expected, pooled.Predictor.Predict(Cross.Everybody));
        Assert.Equal(first.Chosen, pooled.Chosen);
        Assert.Equal(double.NaN, pooled.ValR2);
    }
}
