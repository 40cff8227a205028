using System.Diagnostics;
using System.Reflection;
using CsCheck;
using GenoPheno.Models.Attention;
using GenoPheno.Models.Attention.Fused;

namespace GenoPheno.Tests.Models;

public class EngineTests
{
    private static readonly Gen<EngineCase> OddCases =
        from loci in Gen.OneOf(Gen.Int[1, 20], Gen.Int[60, 70], Gen.Int[120, 150])
        from dim in Gen.Int[0, 35]
        from layers in Gen.Int[1, 4]
        from token in Gen.OneOf(Gen.Const(EnvironmentToken.None), Gen.Enum<EnvironmentToken>())
        from environments in Gen.Int[1, token == EnvironmentToken.None ? 1 : Math.Min(dim == 0 ? loci : dim, 9)]
        from samples in Gen.Frequency((3, Gen.Int[1, 35]), (1, Gen.Int[60, 85]))
        from isWhole in Gen.Bool
        from seed in Gen.Int[0, 1_000_000]
        select EngineCase.Random(new AttentionShape(loci, dim < 1 ? null : dim, layers, environments, token), samples, seed, isWhole);

    [Fact]
    public void The_engines_agree_on_odd_shapes_with_whole_and_fractional_genotypes()
    {
        Requires.Libtorch();
        OddCases.Check(150, AssertEnginesAgree);
    }

    [Theory]
    [InlineData(EnvironmentToken.None, 1)]
    [InlineData(EnvironmentToken.Separate, 3)]
    [InlineData(EnvironmentToken.Shared, 3)]
    public void The_engines_agree_on_one_hot_tokens(EnvironmentToken token, int environments) =>
        AssertEnginesAgree(EngineCase.Random(new AttentionShape(67, null, 2, environments, token), 9, seed: 1));

    // Each locus has a feature of its own and shuns itself, so it would attend most to itself with the other call. That leaves all real
    // weights far below the largest of the table that individuals share.
    [Theory]
    [InlineData(5)]
    [InlineData(20)]
    [InlineData(30)]
    [InlineData(60)]
    [InlineData(200)]
    public void Sharp_attention_in_the_first_layer_is_as_exact_for_whole_calls(float score)
    {
        var model = EngineCase.Random(new AttentionShape(9, 9, 1), 40, seed: 5, isWhole: true);
        var layout = new WeightLayout(model.Shape);
        foreach (var (slice, size) in new[] { (layout.Embedding!, 1), (layout.Layers[0].Query, -score), (layout.Layers[0].Key, 1) })
        {
            for (var locus = 0; locus < 9; locus++)
            {
                slice.In(model.Weights)[locus * (slice.Shape[1] + 1)] = size;
            }
        }

        AssertEnginesAgree(model);
    }

    [Fact]
    public void Threads_and_recomputed_attention_change_no_bit() => OddCases.Check(30, model =>
        {
            float[] Trained(int threads, bool keep)
            {
                using var engine = model.Ready(new FusedEngine(model.Shape, model.Genotypes) { Threads = threads, KeepAttention = keep });
                engine.Train(0, model.Samples.Count, 0.01);
                engine.Train(0, model.Samples.Count, 0.01);
                return engine.Save().Weights;
            }

            Assert.Equal(Trained(1, keep: true), Trained(3, keep: false));
        });

    [Fact]
    public void Accumulating_a_batch_in_pieces_gives_its_gradient()
    {
        var model = EngineCase.Random(new AttentionShape(11, 5, 2), 13, seed: 2);
        using IAttentionEngine whole = model.On("torch"),
            pieces = model.On("torch", samplesAtOnce: 3);

        model.AssertGradient(whole.Gradient(0, 13), pieces.Gradient(0, 13), 1e-4);
    }

    [Fact]
    public void Training_goes_on_from_the_other_engines_state()
    {
        var model = EngineCase.Random(new AttentionShape(11, 5, 2), 13, seed: 3);
        using IAttentionEngine fused = model.On("fused"),
            torch = model.On("torch");
        fused.Train(0, 7, 0.01);
        torch.Load(fused.Save());

        fused.Train(7, 6, 0.01);
        torch.Train(7, 6, 0.01);

        // Not the weights: some cannot affect any prediction, and Adam blows their gradients' rounding noise up to full steps.
        EngineCase.AssertClose(fused.Predict(model.Samples), torch.Predict(model.Samples), 1e-4);
        Assert.Equal(2, torch.Save().Steps);
    }

    // META tensors hold no values and refuse to mix with the CPU's, so any round trip to the host would throw.
    [Theory]
    [InlineData(5, EnvironmentToken.None)]
    [InlineData(null, EnvironmentToken.Separate)]
    public void A_training_step_never_leaves_the_device(int? dim, EnvironmentToken token)
    {
        using var engine = EngineCase.Random(new AttentionShape(11, dim, 2, 1, token), 13, seed: 4).On("meta", samplesAtOnce: 8);

        Assert.Null(Record.Exception(() => engine.Train(0, 13, 0.01)));
        Assert.NotNull(Record.Exception(() => engine.Save()));
    }

    [Fact]
    public void The_kernels_are_optimised_in_this_configuration() =>
        Assert.False(typeof(FusedEngine).Assembly.GetCustomAttribute<DebuggableAttribute>()!.IsJITOptimizerDisabled);

    private static void AssertEnginesAgree(EngineCase model)
    {
        using IAttentionEngine fused = model.On("fused"),
            torch = model.On("torch");
        var expected = torch.Gradient(0, model.Samples.Count);

        // Deep layers average their tokens until the gradient of a query or key is rounding noise, hence the floor.
        EngineCase.AssertClose(torch.Predict(model.Samples), fused.Predict(model.Samples), 1e-4, floor: 1e-5);
        model.AssertGradient(expected, fused.Gradient(0, model.Samples.Count), 1e-3, floor: 1e-5 * expected.Max(Math.Abs));
    }
}
