using System.Numerics.Tensors;
using GenoPheno.Genetics;
using GenoPheno.Models.Export;
using GenoPheno.Models.Storage;
using GenoPheno.Models.Training;

namespace GenoPheno.Models.Mlp;

/// <summary>A trained network. It predicts without libtorch.</summary>
/// <param name="Means">Of the loci, over the training set.</param>
/// <param name="Weights">In the order of <see cref="MlpShape.Layers"/>.</param>
internal sealed record MlpModel(MlpShape Shape, float[] Means, float[] Weights) : IFittedModel, IExportable
{
    public static MlpModel FromTensors(MlpShape shape, Safetensors file)
    {
        float[] Read(DenseLayer layer) =>
            [
                .. file.Values($"{layer.Name}.weight", (long)layer.Inputs * layer.Outputs),
                .. file.Values($"{layer.Name}.bias", layer.Outputs),
            ];
        return new MlpModel(shape, file.Values("means", shape.Loci), [.. shape.Layers().SelectMany(Read)]);
    }

    public IEnumerable<NamedTensor> ToTensors()
    {
        yield return new NamedTensor("means", [Shape.Loci], Means);
        foreach (var layer in Shape.Layers())
        {
            yield return new NamedTensor($"{layer.Name}.weight", [layer.Inputs, layer.Outputs], Weights[layer.Matrix]);
            yield return new NamedTensor($"{layer.Name}.bias", [layer.Outputs], Weights[layer.Biases]);
        }
    }

    public IPredictor ApplyTo(IGenotypes genotypes, int threads = 1)
    {
        var engine = new FusedMlp(Shape, new CentredGenotypes(genotypes, Means, Shape.InputScale));
        engine.UseThreads(threads);
        engine.Load(OptimizerState.Of(Weights));
        return engine;
    }

    // Changing a locus moves the first layer's sums along that locus's weights, so that layer is computed once for a background.
    public IEnumerable<float[]> Effects(IEnumerable<float[]> backgrounds, int environment, int threads = 1)
    {
        using var pass = new MlpPass(Shape) { Threads = threads };
        pass.Load(Weights);
        var scale = Shape.InputScale;
        foreach (var background in backgrounds)
        {
            new CentredGenotypes(new ArrayGenotypes(background, Shape.Loci), Means, scale).Read(0, pass.Genotypes.Row(0));
            pass.Forward(rows: 1);
            var (sums, effects) = (pass.FirstSums.Row(0).ToArray(), new float[Shape.Loci]);
            foreach (var loci in Enumerable.Range(0, Shape.Loci).Chunk(MlpPass.MostRows / 2))
            {
                foreach (var (pair, locus) in loci.Index())
                {
                    var slopes = Weights.AsSpan(locus * Shape.Width, Shape.Width);
                    TensorPrimitives.MultiplyAdd(slopes, scale * (-1 - background[locus]), sums, pass.FirstSums.Row(2 * pair));
                    TensorPrimitives.MultiplyAdd(slopes, scale * (1 - background[locus]), sums, pass.FirstSums.Row((2 * pair) + 1));
                }

                pass.Forward(2 * loci.Length, firstLayer: 1);
                foreach (var (pair, locus) in loci.Index())
                {
                    effects[locus] = (pass.Predictions[(2 * pair) + 1, 0] - pass.Predictions[2 * pair, 0]) / 2;
                }
            }

            yield return effects;
        }
    }

    public IReadOnlyList<string> Express(OnnxGraph graph, string genotypes)
    {
        var z = graph.Apply("Mul", graph.Apply("Sub", genotypes, graph.Constant(Means, Shape.Loci)), graph.Constant([Shape.InputScale]));
        foreach (var (index, layer) in Shape.Layers().Index())
        {
            var input = index == 0 ? z : graph.Apply("Mul", z, graph.Apply("Sigmoid", z));
            var matrix = graph.Constant(Weights.AsSpan(layer.Matrix), layer.Inputs, layer.Outputs);
            z = graph.Apply("Gemm", input, matrix, graph.Constant(Weights.AsSpan(layer.Biases), layer.Outputs)); // [N, outputs]
        }

        return [graph.Sum(z, axes: [1])];
    }
}
