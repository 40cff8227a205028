using System.Numerics.Tensors;
using GenoPheno.Genetics;
using GenoPheno.Models.Export;
using GenoPheno.Models.Storage;

namespace GenoPheno.Models.Combining;

internal sealed record Part(IFittedModel Model, int Environment, float Weight);

/// <summary>A weighted sum of models on the same loci. Its tensors are the weights; the models are stored in folders beside them.</summary>
internal class Combination : IFittedModel
{
    private readonly Part[] _parts;
    private readonly float _bias;

    private Combination(Part[] parts, float bias) => (_parts, _bias) = (parts, bias);

    public static Combination Of(Part[] parts, float bias) =>
        Array.TrueForAll(parts, part => part.Model is IExportable) ? new Exportable(parts, bias) : new Combination(parts, bias);

    public static Combination FromTensors(Safetensors file, Func<int, IFittedModel> open)
    {
        var (weights, environments) = (file["weights"], file.Values("environments", file["weights"].Length));
        return Of(
            [.. weights.Select((weight, index) => new Part(open(index), (int)environments[index], weight))],
            file.Values("bias", 1)[0]
        );
    }

    public IEnumerable<NamedTensor> ToTensors() =>
        [
            new("weights", [_parts.Length], Array.ConvertAll(_parts, part => part.Weight)),
            new("environments", [_parts.Length], Array.ConvertAll(_parts, part => (float)part.Environment)),
            new("bias", [1], [_bias]),
        ];

    public IPredictor ApplyTo(IGenotypes genotypes, int threads = 1) =>
        new Predictor(this, Array.ConvertAll(_parts, part => part.Model.ApplyTo(genotypes, threads)));

    public IEnumerable<float[]> Effects(IEnumerable<float[]> backgrounds, int environment, int threads = 1) =>
        _parts.Aggregate(backgrounds.Select(background => new float[background.Length]), (sums, part) =>
            sums.Zip(part.Model.Effects(backgrounds, part.Environment, threads), (sum, effects) => Add(sum, effects, part.Weight))
        );

    private static float[] Add(float[] sum, float[] values, float weight)
    {
        TensorPrimitives.MultiplyAdd(values, weight, sum, sum);
        return sum;
    }

    private sealed class Exportable(Part[] parts, float bias) : Combination(parts, bias), IExportable
    {
        public IReadOnlyList<string> Express(OnnxGraph graph, string genotypes)
        {
            string Weighted(Part part) =>
                graph.Apply("Mul", ((IExportable)part.Model).Express(graph, genotypes)[part.Environment], graph.Constant([part.Weight]));

            // Gives the bias a value for each individual, even where no part is left.
            var zeros = graph.Apply("Mul", graph.Sum(genotypes, axes: [1]), graph.Constant([0f]));
            return
            [
                _parts.Aggregate(graph.Apply("Add", zeros, graph.Constant([_bias])), (sum, part) =>
                    graph.Apply("Add", sum, Weighted(part))
                ),
            ];
        }
    }

    private sealed class Predictor(Combination model, IPredictor[] predictors) : IBulkPredictor
    {
        public int MostAtOnce => predictors.Select(Predicting.BatchSize).DefaultIfEmpty(int.MaxValue).Max();

        public float[] Predict(Samples samples) =>
            model._parts.Zip(predictors).Aggregate(
                Enumerable.Repeat(model._bias, samples.Count).ToArray(),
                (sum, each) => Add(sum, Predict(each.Second, each.First.Environment, samples.Individuals), each.First.Weight)
            );

        public void Dispose() => Array.ForEach(predictors, predictor => predictor.Dispose());

        private static float[] Predict(IPredictor predictor, int environment, int[] individuals) =>
            [.. predictor.Predict(environment, individuals)];
    }
}
