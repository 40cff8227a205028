using System.Numerics.Tensors;
using GenoPheno.Genetics;
using GenoPheno.Genetics.Simulation;
using GenoPheno.Models;
using GenoPheno.Models.Attention;
using GenoPheno.Models.Baselines;
using GenoPheno.Models.Training;

namespace GenoPheno.Tests.Models;

public sealed class AnalysisTests
{
    private const int Loci = 70;

    private static readonly float[] Background = [.. Enumerable.Range(0, Loci).Select(locus => new[] { -1, 1, 0.3f, 0 }[locus % 4])];

    [Theory]
    [InlineData("linear")]
    [InlineData("pairwise")]
    [InlineData("multi-attention")]
    public void An_effect_is_half_the_difference_of_two_predictions(string kind)
    {
        var shape = new AttentionShape(Loci, 5, 2, 3, EnvironmentToken.Separate);
        IFittedModel model =
            kind == "multi-attention"
                ? new AttentionModel(shape, Weights(shape.WeightCount))
                : new RidgeModel(1, Weights(Loci), kind == "pairwise" ? Weights(Loci * (Loci - 1) / 2) : null);
        using var predictor = model.ApplyTo(new ArrayGenotypes([.. Enumerable.Range(0, 2 * Loci).SelectMany(Variant)], Loci));
        var predictions = predictor.Predict(Samples.In(2, [.. Enumerable.Range(0, 2 * Loci)]));

        Assert.Equal(predictions.Chunk(2).Select(pair => (pair[1] - pair[0]) / 2), model.Effects([Background], 2).Single(), (left, right) =>
            Math.Abs(left - right) < 1e-4
        );
    }

    [Fact]
    public void So_is_a_true_effect()
    {
        var trait = new SimulatedTrait(new TraitRecipe(0.3, CoefficientLaw.Gaussian, 0.2, 4, 0), Loci, 25);
        var expected = Enumerable
            .Range(0, Loci)
            .Select(locus => (trait.Value(Variant((2 * locus) + 1)) - trait.Value(Variant(2 * locus))) / 2);

        Assert.Equal(expected, trait.Effects(Background), (left, right) => Math.Abs(left - right) < 1e-6);
    }

    [Fact]
    public void The_first_layers_map_is_the_softmax_of_its_queries_and_keys()
    {
        var shape = new AttentionShape(Loci, 2, 2, 2, EnvironmentToken.Shared);
        var model = new AttentionModel(shape, Weights(shape.WeightCount));
        var tensors = model.ToTensors().ToDictionary(tensor => tensor.Name, tensor => tensor.Values);
        float[] Token(int token, int environment) =>
            token < Loci
                ? [Background[token] * tensors["embedding"][2 * token], Background[token] * tensors["embedding"][(2 * token) + 1], 1]
                : [1 - environment, environment, 1];
        float[] Project(float[] token, string role) =>
            [.. Enumerable.Range(0, 3).Select(j => token.Select((value, i) => value * tensors[$"layers.0.{role}"][(3 * i) + j]).Sum())];
        float Attention(int query, int key, int environment)
        {
            float Weight(int token) =>
                MathF.Exp(TensorPrimitives.Dot(Project(Token(query, environment), "query"), Project(Token(token, environment), "key")));
            return Weight(key) / Enumerable.Range(0, Loci + 1).Sum(Weight);
        }

        var map = model.MeanAttention(new ArrayGenotypes(Background, Loci), [0, 0], _ => { })[0];

        Assert.Equal((Attention(66, 5, 0) + Attention(66, 5, 1)) / 2, map[66, 5], 1e-6);
        Assert.Equal(Attention(Loci, 5, 1), map[Loci + 1, 5], 1e-6);
        Assert.Equal(Attention(5, Loci, 0), map[5, Loci], 1e-6);
        Assert.Equal(float.NaN, map[Loci, Loci + 1]);
    }

    private static float[] Weights(long count) => OptimizerState.Initial(count, 0.4, seed: count).Weights;

    private static float[] Variant(int variant) =>
        [.. Background.Select((value, locus) => locus == variant / 2 ? (2 * (variant % 2)) - 1 : value)];
}
