namespace GenoPheno.Genetics.Simulation;

/// <summary>
/// The paper's synthetic map at one temperature T:
/// y = -0.01 (b₀ + ε Σ b_l x_l + (1 - ε) Σ b_S Π x_l), where each b is a quadratic in T - 30.
/// </summary>
public sealed class SimulatedTrait
{
    private const double Scale = -0.01;
    private const double ReferenceTemperature = 30;

    private readonly TraitRecipe _recipe;
    private readonly double _temperature;
    private readonly double _intercept;
    private readonly double[] _additive;
    private readonly double[] _epistatic;
    private readonly int[][] _interactions;

    public SimulatedTrait(TraitRecipe recipe, int loci, double temperature)
    {
        (_recipe, _temperature) = (recipe, temperature);
        _interactions = DrawInteractions(loci, recipe);

        var random = new SeededRandom(recipe.Seed, "coefficients");
        var offset = temperature - ReferenceTemperature;
        double Draw() => recipe.Coefficients == CoefficientLaw.Gaussian ? 0.5 + (0.5 * random.NextGaussian()) : random.NextExponential();
        double Coefficient() => Scale * ((Draw() * offset * offset) + (Draw() * offset) + Draw());

        _intercept = Coefficient();
        _additive = [.. Enumerable.Range(0, loci).Select(_ => recipe.Epsilon * Coefficient())];
        _epistatic = [.. _interactions.Select(_ => (1 - recipe.Epsilon) * Coefficient())];
    }

    /// <summary>The sets that have an effect, each with its loci ascending.</summary>
    internal IEnumerable<(int[] Loci, double Effect)> Interactions => _interactions.Zip(_epistatic).Where(set => set.Second != 0);

    /// <summary>The coefficient of the product of some loci, ascending; 0 unless they are one of the <see cref="Interactions"/>.</summary>
    internal double EffectOf(int[] loci) => Interactions.FirstOrDefault(set => set.Loci.AsSpan().SequenceEqual(loci)).Effect;

    /// <summary>The phenotype without noise.</summary>
    public double Value(ReadOnlySpan<float> genotype)
    {
        var value = _intercept;
        for (var locus = 0; locus < _additive.Length; locus++)
        {
            value += _additive[locus] * genotype[locus];
        }

        for (var set = 0; set < _interactions.Length; set++)
        {
            var product = 1f;
            foreach (var locus in _interactions[set])
            {
                product *= genotype[locus];
            }

            value += _epistatic[set] * product;
        }

        return value;
    }

    /// <summary>For each locus, half the change of the phenotype as it goes from -1 to 1 in this background.</summary>
    public double[] Effects(ReadOnlySpan<float> genotype)
    {
        var effects = _additive.ToArray();
        for (var set = 0; set < _interactions.Length; set++)
        {
            foreach (var locus in _interactions[set])
            {
                var effect = _epistatic[set];
                foreach (var partner in _interactions[set])
                {
                    effect *= partner == locus ? 1 : genotype[partner];
                }

                effects[locus] += effect;
            }
        }

        return effects;
    }

    /// <summary>Every individual's phenotype, with noise that is independent between temperatures.</summary>
    public double[] Measure(IGenotypes genotypes)
    {
        var genotype = new float[genotypes.Loci];
        var values = new double[genotypes.Individuals];
        for (var individual = 0; individual < values.Length; individual++)
        {
            genotypes.Read(individual, genotype);
            values[individual] = Value(genotype);
        }

        var mean = values.Average();
        var spread = _recipe.Noise * Math.Sqrt(values.Average(value => (value - mean) * (value - mean)));
        var random = new SeededRandom(_recipe.Seed, "noise", BitConverter.DoubleToInt64Bits(_temperature));
        return [.. values.Select(value => value + (spread * random.NextGaussian()))];
    }

    private static int[][] DrawInteractions(int loci, TraitRecipe recipe)
    {
        var random = new SeededRandom(recipe.Seed, "interactions");
        var (sets, seen) = (new List<int[]>(), new HashSet<string>());
        while (sets.Count < TraitRecipe.InteractionCount(loci, recipe.Order))
        {
            var set = new SortedSet<int>();
            while (set.Count < recipe.Order)
            {
                set.Add(random.Next(loci));
            }

            if (seen.Add(string.Join(',', set)))
            {
                sets.Add([.. set]);
            }
        }

        return [.. sets];
    }
}
