using System.Numerics.Tensors;
using GenoPheno.Genetics;
using GenoPheno.Models.Export;
using GenoPheno.Models.Storage;

namespace GenoPheno.Models.Kernel;

/// <summary>A fitted Gaussian kernel: bias + Σ weight · exp(-decay |x - z|²), over the landmarks z.</summary>
/// <param name="Calls">The landmarks' genotypes, [L, landmarks].</param>
internal sealed record GaussianModel(float Bias, float Decay, float[] Weights, float[] Calls) : IFittedModel, IExportable
{
    public const string LandmarksTensor = "landmarks";

    private int Loci => Calls.Length / Weights.Length;

    public static GaussianModel FromTensors(int loci, Safetensors file) =>
        file["weights"] is [_, ..] weights
            ? new(file.Values("bias", 1)[0], file.Values("decay", 1)[0], weights, file.Values(LandmarksTensor, (long)loci * weights.Length))
            : throw new InvalidDataException("it has no landmarks");

    public IEnumerable<NamedTensor> ToTensors() =>
        [
            new(LandmarksTensor, [Loci, Weights.Length], Calls),
            new("weights", [Weights.Length], Weights),
            new("decay", [1], [Decay]),
            new("bias", [1], [Bias]),
        ];

    public IPredictor ApplyTo(IGenotypes genotypes, int threads = 1) => new Predictor(this, genotypes, Effort.Unwatched(threads));

    // Moving a locus from x to s multiplies the similarity to z by exp(-decay (s² - x²)) exp(2 decay (s - x) z).
    public IEnumerable<float[]> Effects(IEnumerable<float[]> backgrounds, int environment, int threads = 1)
    {
        using var landmarks = Landmarks.Of(Calls, Weights.Length);
        var (weights, factors) = (Score.Widen(Weights), new double[Weights.Length]);
        foreach (var background in backgrounds)
        {
            var terms = landmarks.Similarities(new ArrayGenotypes(background, Loci), [0], Decay, Effort.Unwatched(threads))[0];
            TensorPrimitives.Multiply<double>(terms, weights, terms);
            var unchanged = TensorPrimitives.Sum<double>(terms);
            double With(int locus, double call)
            {
                var own = (double)background[locus];
                if (call == own)
                {
                    return unchanged;
                }

                TensorPrimitives.ConvertTruncating<float, double>(landmarks.Calls.Row(locus), factors);
                TensorPrimitives.Multiply(factors, 2 * Decay * (call - own), factors);
                TensorPrimitives.Subtract(factors, Decay * (1 - (own * own)), factors);
                TensorPrimitives.Exp<double>(factors, factors);
                return TensorPrimitives.Dot<double>(terms, factors);
            }

            yield return [.. Enumerable.Range(0, Loci).Select(locus => (float)(With(locus, 1) - With(locus, -1)) / 2)];
        }
    }

    public IReadOnlyList<string> Express(OnnxGraph graph, string genotypes)
    {
        using var landmarks = Landmarks.Of(Calls, Weights.Length);
        var products = graph.Apply("MatMul", genotypes, graph.Constant(Calls, Loci, Weights.Length)); // [N, landmarks]
        var own = graph.Apply("Unsqueeze", graph.Sum(graph.Apply("Mul", genotypes, genotypes), axes: [1]), graph.Integers(1)); // [N, 1]
        var theirs = graph.Constant([.. landmarks.Squares.Select(square => (float)square)], Weights.Length);
        var distances = graph.Apply("Add", graph.Apply("Sub", own, products), graph.Apply("Sub", theirs, products));
        var similarities = graph.Apply("Exp", graph.Apply("Mul", distances, graph.Constant([-Decay])));

        // The weights are large and cancel, so floats sum them well only once the usual similarity is taken out.
        var usual = (float)Math.Exp(-Decay * landmarks.MeanSquaredDistance());
        var sum = graph.Apply("MatMul", graph.Apply("Sub", similarities, graph.Constant([usual])), graph.Constant(Weights, Weights.Length));
        return [graph.Apply("Add", sum, graph.Constant([(float)(Bias + (usual * Score.Widen(Weights).Sum()))]))];
    }

    private sealed class Predictor(GaussianModel model, IGenotypes genotypes, Effort effort) : IBulkPredictor
    {
        private readonly Landmarks _landmarks = Landmarks.Of(model.Calls, model.Weights.Length);
        private readonly double[] _weights = Score.Widen(model.Weights);

        public int MostAtOnce => WideProduct.BlockRows;

        public float[] Predict(Samples samples) =>
            [
                .. samples
                    .Individuals.Chunk(MostAtOnce)
                    .SelectMany(some => _landmarks.Similarities(genotypes, some, model.Decay, effort))
                    .Select(similarities => (float)(model.Bias + TensorPrimitives.Dot<double>(similarities, _weights))),
            ];

        public void Dispose() => _landmarks.Dispose();
    }
}
