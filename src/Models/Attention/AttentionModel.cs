using GenoPheno.Genetics;
using GenoPheno.Models.Attention.Fused;
using GenoPheno.Models.Export;
using GenoPheno.Models.Storage;
using GenoPheno.Models.Training;

namespace GenoPheno.Models.Attention;

/// <summary>A trained attention model. It predicts with the fused engine, and so needs no libtorch.</summary>
/// <param name="Weights">In the order of <see cref="WeightLayout"/>.</param>
public sealed record AttentionModel(AttentionShape Shape, float[] Weights) : IFittedModel, IAttending, IExportable
{
    public static AttentionModel FromTensors(AttentionShape shape, Safetensors file) =>
        new(shape, [.. new WeightLayout(shape).All.SelectMany(slice => file.Values(slice.Name, slice.Length))]);

    public IEnumerable<NamedTensor> ToTensors() =>
        new WeightLayout(Shape).All.Select(slice => new NamedTensor(slice.Name, slice.Shape, slice.In(Weights).ToArray()));

    public IPredictor ApplyTo(IGenotypes genotypes, int threads = 1) => Engine(genotypes, threads);

    public IEnumerable<float[]> Effects(IEnumerable<float[]> backgrounds, int environment, int threads = 1)
    {
        var variants = new Variants(Shape.Loci);
        using var engine = Engine(variants, threads);
        foreach (var background in backgrounds)
        {
            // Most loci are at one of their two values already, and those variants are all the background itself.
            variants.Background = background;
            int[] distinct = [.. Enumerable.Range(0, 2 * Shape.Loci).Select(variants.Canonical).Distinct()];
            var predictions = distinct.Zip(engine.Predict(Samples.In(environment, distinct))).ToDictionary();
            yield return
            [
                .. Enumerable
                    .Range(0, Shape.Loci)
                    .Select(locus => (predictions[variants.Canonical((2 * locus) + 1)] - predictions[variants.Canonical(2 * locus)]) / 2),
            ];
        }
    }

    /// <summary>
    /// Each layer's attention, [query, key], averaged over some individuals, who are dealt evenly among the environments. Each
    /// environment's token has a row and a column of its own after the loci; two of them never meet, which is NaN.
    /// </summary>
    public float[][,] MeanAttention(IGenotypes genotypes, int[] individuals, Action<double> report)
    {
        var (loci, environments) = (Shape.Loci, Shape.Token == EnvironmentToken.None ? 0 : Shape.Environments);
        var maps = Enumerable.Range(0, Shape.Layers).Select(_ => new float[loci + environments, loci + environments]).ToArray();
        using var engine = Engine(genotypes, threads: 1);
        var groups = individuals.Index().GroupBy(entry => entry.Index % Shape.Environments, entry => entry.Item).ToList();
        var done = 0;
        foreach (var group in groups)
        {
            var sums = engine.SumAttention(Samples.In(group.Key, [.. group]), () => report((double)++done / individuals.Length));
            var size = group.Count();
            int Place(int token) => token < loci ? token : loci + group.Key;
            foreach (var (map, sum) in maps.Zip(sums))
            {
                for (var query = 0; query < Shape.Tokens; query++)
                {
                    for (var key = 0; key < Shape.Tokens; key++)
                    {
                        map[Place(query), Place(key)] +=
                            sum[(key * Shape.Tokens) + query] / (query < loci && key < loci ? individuals.Length : size);
                    }
                }
            }
        }

        for (var pair = 0; pair < environments * environments; pair++)
        {
            var (query, key) = (loci + (pair / environments), loci + (pair % environments));
            Array.ForEach(maps, map => map[query, key] = query == key ? map[query, key] : float.NaN);
        }

        return maps;
    }

    IReadOnlyList<string> IExportable.Express(OnnxGraph graph, string genotypes) => AttentionExport.Express(this, graph, genotypes);

    private FusedEngine Engine(IGenotypes genotypes, int threads)
    {
        var engine = new FusedEngine(Shape, genotypes) { Threads = threads };
        engine.Load(OptimizerState.Of(Weights));
        return engine;
    }

    /// <summary>
    /// A background with one locus set: variant 2l has locus l at -1, variant 2l + 1 has it at 1, and the last is unchanged.
    /// </summary>
    private sealed class Variants(int loci) : IGenotypes
    {
        public float[] Background { get; set; } = [];

        public int Individuals => (2 * loci) + 1;

        public int Loci => loci;

        public int Canonical(int variant) => Background[variant / 2] == ValueIn(variant) ? 2 * loci : variant;

        public void Read(int individual, Span<float> genotype)
        {
            Background.CopyTo(genotype);
            if (individual < 2 * loci)
            {
                genotype[individual / 2] = ValueIn(individual);
            }
        }

        private static float ValueIn(int variant) => variant % 2 == 0 ? -1 : 1;
    }
}
