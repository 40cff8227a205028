using GenoPheno.Genetics;
using GenoPheno.Models;
using GenoPheno.Models.Attention;
using GenoPheno.Models.Attention.Fused;
using GenoPheno.Models.Attention.Torch;
using GenoPheno.Models.Training;

namespace GenoPheno.Tests.Models;

/// <summary>A model, its weights and one batch.</summary>
internal sealed record EngineCase(AttentionShape Shape, IGenotypes Genotypes, Samples Samples, float[] Weights)
{
    public static EngineCase Random(AttentionShape shape, int samples, long seed, bool isWhole = false)
    {
        var random = new SeededRandom(seed, "case");
        var genotypes = Enumerable
            .Range(0, samples * shape.Loci)
            .Select(_ => isWhole || random.Next(2) == 0 ? (2f * random.Next(2)) - 1 : (float)((2 * random.NextDouble()) - 1));
        return new EngineCase(
            shape,
            new ArrayGenotypes([.. genotypes], shape.Loci),
            Samples.Of([
                .. Enumerable
                    .Range(0, samples)
                    .Select(individual => (individual, random.Next(shape.Environments), (float)random.NextGaussian())),
            ]),
            // Large enough that attention is far from uniform.
            OptimizerState.Initial(shape.WeightCount, 0.9 / Math.Sqrt(shape.Width), seed).Weights
        );
    }

    public IAttentionEngine On(string engine, int samplesAtOnce = 64)
    {
        if (engine != "fused")
        {
            Requires.Libtorch();
        }

        return Ready<IAttentionEngine>(
            engine == "fused"
                ? new FusedEngine(Shape, Genotypes)
                : new TorchEngine(Shape, Genotypes, engine == "torch" ? "cpu" : engine, samplesAtOnce)
        );
    }

    public T Ready<T>(T engine)
        where T : IAttentionEngine
    {
        engine.Load(OptimizerState.Of(Weights));
        engine.Stage(Samples);
        return engine;
    }

    /// <summary>Each tensor is held to its own scale, so that a small gradient cannot hide behind a large one.</summary>
    public void AssertGradient(float[] expected, float[] actual, double tolerance, double floor = 0) =>
        Assert.All(new WeightLayout(Shape).All, slice =>
            AssertClose(slice.In(expected).ToArray(), slice.In(actual).ToArray(), tolerance, floor, slice.Name)
        );

    public static void AssertClose(float[] expected, float[] actual, double tolerance, double floor = 0, string name = "values")
    {
        Assert.Equal(expected.Length, actual.Length);
        var (scale, error) = (expected.Max(Math.Abs), expected.Zip(actual, (a, b) => Math.Abs(a - b)).Aggregate(Math.Max));
        Assert.True(error <= (tolerance * scale) + floor, $"{name}: off by {error} at a scale of {scale}");
    }
}
