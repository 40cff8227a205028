using System.Numerics.Tensors;
using GenoPheno.Genetics;
using GenoPheno.Models.Export;
using GenoPheno.Models.Storage;

namespace GenoPheno.Models.Kernel;

/// <summary>A fitted GBLUP, in the form that needs no training individual: bias + weights · x.</summary>
internal sealed record MarkerEffects(float Bias, float[] Weights) : IFittedModel, IExportable
{
    public static MarkerEffects FromTensors(int loci, Safetensors file) => new(file.Values("bias", 1)[0], file.Values("effects", loci));

    public IEnumerable<NamedTensor> ToTensors() => [new("effects", [Weights.Length], Weights), new("bias", [1], [Bias])];

    public IPredictor ApplyTo(IGenotypes genotypes, int threads = 1) =>
        new RowPredictor(genotypes, threads, genotype => Bias + TensorPrimitives.Dot(genotype, Weights));

    public IEnumerable<float[]> Effects(IEnumerable<float[]> backgrounds, int environment, int threads = 1) =>
        backgrounds.Select(_ => Weights.ToArray());

    public IReadOnlyList<string> Express(OnnxGraph graph, string genotypes) =>
        [graph.Apply("Add", graph.Apply("MatMul", genotypes, graph.Constant(Weights, Weights.Length)), graph.Constant([Bias]))];
}
