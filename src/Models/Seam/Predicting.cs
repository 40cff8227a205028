using GenoPheno.Genetics;

namespace GenoPheno.Models;

/// <summary>A predictor that costs much for each call, whatever its size.</summary>
internal interface IBulkPredictor : IPredictor
{
    int MostAtOnce { get; }
}

/// <summary>What follows from being able to predict, for any model.</summary>
internal static class Predicting
{
    /// <summary>Few enough that a job stays responsive.</summary>
    private const int UsualBatch = 1024;

    private const int MostValuesAtOnce = 1 << 24;

    public static int BatchSize(IPredictor predictor) => (predictor as IBulkPredictor)?.MostAtOnce ?? UsualBatch;

    public static IEnumerable<int[]> Batches(this IPredictor predictor, IEnumerable<int> individuals) =>
        individuals.Chunk(BatchSize(predictor));

    /// <param name="pulse">Called before each batch.</param>
    public static IEnumerable<float> Predict(this IPredictor predictor, int environment, IEnumerable<int> rows, Action? pulse = null) =>
        predictor.Batches(rows).SelectMany(some =>
        {
            pulse?.Invoke();
            return predictor.Predict(Samples.In(environment, some));
        });

    /// <summary><see cref="IFittedModel.Effects"/> for a model that has no quicker way.</summary>
    public static IEnumerable<float[]> EffectsByPrediction(
        this IFittedModel model,
        IEnumerable<float[]> backgrounds,
        int environment,
        int threads
    )
    {
        var loci = backgrounds.FirstOrDefault()?.Length ?? 1;
        foreach (var some in backgrounds.Chunk(Math.Max(1, MostValuesAtOnce / loci / loci / 2)))
        {
            using var predictor = model.ApplyTo(new Variants(some, loci), threads);
            var pairs = predictor.Predict(environment, Enumerable.Range(0, 2 * loci * some.Length)).Chunk(2);
            foreach (var effects in pairs.Select(pair => (pair[1] - pair[0]) / 2).Chunk(loci))
            {
                yield return effects;
            }
        }
    }

    /// <summary>For each background and each locus in turn, the background with that locus at -1, and then at 1.</summary>
    private sealed class Variants(float[][] backgrounds, int loci) : IGenotypes
    {
        public int Individuals => 2 * loci * backgrounds.Length;

        public int Loci => loci;

        public void Read(int individual, Span<float> genotype)
        {
            backgrounds[individual / 2 / loci].CopyTo(genotype);
            genotype[individual / 2 % loci] = individual % 2 == 0 ? -1 : 1;
        }
    }
}
