using System.Numerics.Tensors;
using GenoPheno.Genetics;
using GenoPheno.Models.Export;
using GenoPheno.Models.Storage;

namespace GenoPheno.Models.Sparse;

/// <summary>bias + additive · x + Σ effect × Π x, over the interactions and their loci.</summary>
internal sealed record SparseModel(float Bias, float[] Additive, IReadOnlyList<Interaction> Interactions)
    : IFittedModel, IExportable, IInteracting
{
    /// <summary>Pads the stored loci of an interaction to the highest order.</summary>
    private const int NoLocus = -1;

    public long WeightCount => 1L + Additive.Length + Interactions.Count;

    public static SparseModel FromTensors(int loci, Safetensors file)
    {
        var (effects, members) = (file["interactions.effect"], file["interactions.loci"]);
        var errors = file.Values("interactions.standard_error", effects.Length);
        var shares = file.Values("interactions.variance_share", effects.Length);
        var sets = members.Chunk(Math.Max(1, members.Length / Math.Max(1, effects.Length))).ToList();
        if (sets.Count != effects.Length || !members.All(locus => float.IsInteger(locus) && locus >= NoLocus && locus < loci))
        {
            throw new InvalidDataException("its tensor 'interactions.loci' does not hold loci of the model");
        }

        static int[] LociOf(float[] set) => [.. set.Where(locus => locus != NoLocus).Select(locus => (int)locus)];
        var interactions = sets.Select((set, index) => new Interaction(LociOf(set), effects[index], errors[index], shares[index]));
        return new SparseModel(file.Values("bias", 1)[0], file.Values("additive", loci), [.. interactions]);
    }

    public IEnumerable<NamedTensor> ToTensors()
    {
        var order = Interactions.Select(interaction => interaction.Loci.Length).DefaultIfEmpty().Max();
        var members = Interactions.SelectMany(interaction => interaction.Loci.Concat(Enumerable.Repeat(NoLocus, order)).Take(order));
        NamedTensor Each(string name, Func<Interaction, float> value) =>
            new($"interactions.{name}", [Interactions.Count], [.. Interactions.Select(value)]);
        return
        [
            new("bias", [1], [Bias]),
            new("additive", [Additive.Length], Additive),
            new("interactions.loci", [Interactions.Count, order], [.. members.Select(locus => (float)locus)]),
            Each("effect", interaction => interaction.Effect),
            Each("standard_error", interaction => interaction.StandardError),
            Each("variance_share", interaction => interaction.VarianceShare),
        ];
    }

    public IPredictor ApplyTo(IGenotypes genotypes, int threads = 1) => new RowPredictor(genotypes, threads, Predict);

    public IEnumerable<float[]> Effects(IEnumerable<float[]> backgrounds, int environment, int threads = 1) =>
        backgrounds.Select(background =>
        {
            var effects = Additive.ToArray();
            foreach (var interaction in Interactions)
            {
                foreach (var locus in interaction.Loci)
                {
                    effects[locus] += ValueOf(interaction, background, without: locus);
                }
            }

            return effects;
        });

    public IReadOnlyList<string> Express(OnnxGraph graph, string genotypes)
    {
        string Weighted(string columns, float[] weights) =>
            graph.Sum(graph.Apply("Mul", columns, graph.Constant(weights, weights.Length)), axes: [1]);

        var sum = graph.Apply("Add", Weighted(genotypes, Additive), graph.Constant([Bias], 1)); // [N]
        foreach (var sets in Interactions.GroupBy(interaction => interaction.Loci.Length))
        {
            var products = Enumerable
                .Range(0, sets.Key)
                .Select(position => graph.Columns(genotypes, [.. sets.Select(set => (long)set.Loci[position])]))
                .Aggregate((left, right) => graph.Apply("Mul", left, right)); // [N, sets]
            sum = graph.Apply("Add", sum, Weighted(products, [.. sets.Select(set => set.Effect)]));
        }

        return [sum];
    }

    private static float ValueOf(Interaction interaction, float[] genotype, int without = NoLocus)
    {
        var value = interaction.Effect;
        foreach (var locus in interaction.Loci)
        {
            value *= locus == without ? 1 : genotype[locus];
        }

        return value;
    }

    private float Predict(float[] genotype) =>
        Bias + TensorPrimitives.Dot(Additive, genotype) + Interactions.Sum(interaction => ValueOf(interaction, genotype));
}
