using System.Numerics.Tensors;
using GenoPheno.Genetics;
using GenoPheno.Models.Export;
using GenoPheno.Models.Storage;

namespace GenoPheno.Models.Baselines;

/// <summary>A fitted baseline: bias + linear · x + xᵀ B x.</summary>
/// <param name="Pairs">The upper triangle of B, packed by rows; null for the linear model.</param>
public sealed record RidgeModel(float Bias, float[] Linear, float[]? Pairs) : IFittedModel, IExportable
{
    public long WeightCount => 1L + Linear.Length + (Pairs?.Length ?? 0);

    public static RidgeModel FromTensors(int loci, bool hasPairs, Safetensors file)
    {
        var square = hasPairs ? file.Values("pairwise", (long)loci * loci) : null;
        float[]? pairs = square is null
            ? null
            : [.. Enumerable.Range(0, loci).SelectMany(locus => square[((locus * loci) + locus + 1)..((locus + 1) * loci)])];
        return new RidgeModel(file.Values("bias", 1)[0], file.Values("linear", loci), pairs);
    }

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

    public IPredictor ApplyTo(IGenotypes genotypes, int threads = 1) => new Predictor(this, genotypes);

    public IEnumerable<float[]> Effects(IEnumerable<float[]> backgrounds, int environment, int threads = 1) =>
        backgrounds.Select(background =>
        {
            var effects = Linear.ToArray();
            for (var locus = 0; locus < effects.Length && Pairs is not null; locus++)
            {
                var withLater = Design.PairsOf(locus, effects.Length, Pairs);
                effects[locus] += TensorPrimitives.Dot(withLater, background.AsSpan(locus + 1));
                TensorPrimitives.MultiplyAdd(withLater, background[locus], effects.AsSpan(locus + 1), effects.AsSpan(locus + 1));
            }

            return effects;
        });

    IReadOnlyList<string> IExportable.Express(OnnxGraph graph, string genotypes)
    {
        var weights = ToTensors().ToDictionary(tensor => tensor.Name, tensor => graph.Constant(tensor.Values, [.. tensor.Shape]));
        var slopes = Pairs is null
            ? weights["linear"] // [L]
            : graph.Apply("Add", weights["linear"], graph.Apply("MatMul", genotypes, weights["pairwise"])); // [N, L]
        return [graph.Apply("Add", graph.Sum(graph.Apply("Mul", genotypes, slopes), axes: [1]), weights["bias"])];
    }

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

        public void Dispose() { }
    }
}
