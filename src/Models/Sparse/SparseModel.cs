using System.Numerics.Tensors;
using GenoPheno.Genetics;
using GenoPheno.Models.Export;
using GenoPheno.Models.Storage;

namespace GenoPheno.Models.Sparse;

/// <summary>bias + linear · x + Σ effect × Π x, over the interactions and their loci.</summary>
internal sealed record SparseModel(float Bias, float[] Linear, IReadOnlyList<Interaction> Interactions) : IFittedModel, IExportable, IInteracting
{
    /// <summary>Pads the stored loci of an interaction to the highest order.</summary>
    private const int NoLocus = -1;

    public long WeightCount => 1L + Linear.Length + Interactions.Count;

    public static SparseModel FromTensors(int loci, Safetensors file)
    {
        var (effects, members) = (file["interactions.effect"], file["interactions.loci"]);
        var (errors, shares) = (file.Values("interactions.standard_error", effects.Length), file.Values("interactions.variance_share", effects.Length));
        var sets = members.Chunk(Math.Max(1, members.Length / Math.Max(1, effects.Length))).ToList();
        if (sets.Count != effects.Length || !members.All(locus => float.IsInteger(locus) && locus >= NoLocus && locus < loci))
        {
            throw new InvalidDataException("its tensor 'interactions.loci' does not hold loci of the model");
        }

        var interactions = sets.Select((set, index) =>
            new Interaction([.. set.Where(locus => locus != NoLocus).Select(locus => (int)locus)], effects[index], errors[index], shares[index])
        );
        return new SparseModel(file.Values("bias", 1)[0], file.Values("linear", loci), [.. interactions]);
    }

    public IEnumerable<NamedTensor> ToTensors()
    {
        var order = Interactions.Select(interaction => interaction.Loci.Length).DefaultIfEmpty().Max();
        var members = Interactions.SelectMany(interaction => interaction.Loci.Concat(Enumerable.Repeat(NoLocus, order)).Take(order));
        NamedTensor Each(string name, Func<Interaction, float> value) => new($"interactions.{name}", [Interactions.Count], [.. Interactions.Select(value)]);
        return
        [
            new("bias", [1], [Bias]),
            new("linear", [Linear.Length], Linear),
            new("interactions.loci", [Interactions.Count, order], [.. members.Select(locus => (float)locus)]),
            Each("effect", interaction => interaction.Effect),
            Each("standard_error", interaction => interaction.StandardError),
            Each("variance_share", interaction => interaction.VarianceShare),
        ];
    }

    public IPredictor ApplyTo(IGenotypes genotypes, int threads = 1) => new Predictor(this, genotypes);

    public IEnumerable<float[]> Effects(IEnumerable<float[]> backgrounds, int environment, int threads = 1) =>
        backgrounds.Select(background =>
        {
            var effects = Linear.ToArray();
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
        string Weighted(string columns, float[] weights) => graph.Sum(graph.Apply("Mul", columns, graph.Constant(weights, weights.Length)), axes: [1]);

        var sum = graph.Apply("Add", Weighted(genotypes, Linear), graph.Constant([Bias], 1)); // [N]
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

    private sealed class Predictor(SparseModel model, IGenotypes genotypes) : IPredictor
    {
        public float[] Predict(Samples samples)
        {
            var genotype = new float[genotypes.Loci];
            return Array.ConvertAll(samples.Individuals, individual =>
            {
                genotypes.Read(individual, genotype);
                var additive = model.Bias + TensorPrimitives.Dot(model.Linear, genotype);
                return (float)(additive + model.Interactions.Sum(interaction => ValueOf(interaction, genotype)));
            });
        }

        public void Dispose() { }
    }
}
