using GenoPheno.Genetics;
using GenoPheno.Models.Storage;

namespace GenoPheno.Models.Baselines;

/// <summary>A fitted baseline: bias + linear · x + xᵀ B x.</summary>
/// <param name="Pairs">The upper triangle of B, packed by rows; null for the linear model.</param>
public sealed record RidgeModel(float Bias, float[] Linear, float[]? Pairs)
{
    public long WeightCount => 1L + Linear.Length + (Pairs?.Length ?? 0);

    public IEnumerable<NamedTensor> ToTensors()
    {
        var loci = Linear.Length;
        yield return new NamedTensor("linear", [loci], Linear);
        if (Pairs is not null)
        {
            var square = new float[loci * loci];
            for (var locus = 0; locus < loci; locus++)
            {
                Design.PairsOf(locus, loci, Pairs).CopyTo(square.AsSpan((locus * loci) + locus + 1));
            }

            yield return new NamedTensor("pairwise", [loci, loci], square);
        }

        yield return new NamedTensor("bias", [1], [Bias]);
    }

    public IPredictor On(IGenotypes genotypes) => new Predictor(this, genotypes);

    internal double[] Predict(Design design)
    {
        var linear = new LinearFit(Linear, Bias).Predict(design);
        return Pairs is null ? linear : [.. linear.Zip(design.ApplyPairs(Pairs), (additive, epistatic) => additive + epistatic)];
    }

    private sealed class Predictor(RidgeModel model, IGenotypes genotypes) : IPredictor
    {
        public float[] Predict(Samples samples)
        {
            using var design = new Design(genotypes, samples.Individuals);
            return Array.ConvertAll(model.Predict(design), value => (float)value);
        }

        public void Dispose()
        {
        }
    }
}
