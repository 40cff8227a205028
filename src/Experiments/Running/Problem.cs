using GenoPheno.Genetics;
using GenoPheno.Genetics.Selection;
using GenoPheno.Genetics.Simulation;
using GenoPheno.Genetics.Storage;
using GenoPheno.Models.Training;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Sweeps.Experiments;

/// <summary>An environment as one experiment sees it.</summary>
/// <param name="Values">By individual, in the phenotype's own units; NaN where missing.</param>
/// <param name="Split">The individuals whose value may be trained on, validated on and tested on.</param>
/// <param name="Truth">The map behind simulated values.</param>
internal sealed record ProblemEnvironment(string Name, double[] Values, Split Split, Standardisation Scale, SimulatedTrait? Truth);

/// <summary>An experiment's data, made ready. The model plays no part, so with the same seed every model gets the same.</summary>
internal sealed class Problem : IDisposable
{
    private readonly GenotypeMatrix _matrix;

    public Problem(ExperimentConfig config, DatasetStore store)
    {
        var data = config.Data;
        _matrix = data.OpenGenotypes(store, config.Seed);
        Labels = data.Labels is { } labels ? GenotypeLabels.Read(store, labels) : null;
        Groups = data.Groups is { } groups ? store.GetVector<int>(groups) : null;
        var (split, count) = (data.ReadSplit(store, config.Seed), (int)config.Number(ParameterTable.Loci));
        var candidates = data.Loci is { } listed ? store.GetVector<int>(listed) : [.. Enumerable.Range(0, Manifest.Loci.Count)];
        Loci =
            config[ParameterTable.Pick]?.Text == "random"
                ? LocusPicker.Random(candidates, count, config.Seed)
                : LocusPicker.First(_matrix, candidates, count, split);
        LocusMeans = _matrix.Means(Loci, split.Train);
        Genotypes = _matrix.Select(Loci, LocusMeans);

        var truths = data.Environments.ToDictionary(
            environment => environment.Name,
            environment => environment.Trait is null ? Simulate(config, environment.Name) : null
        );
        var values = data.Environments.ToDictionary(
            environment => environment.Name,
            environment => truths[environment.Name]?.Measure(Genotypes) ?? store.GetVector<double>(environment.Trait!)
        );
        var predicted = config.Environments.Select(name => values[name]).ToList();
        var usable = split.Where(individual => predicted.Exists(trait => !double.IsNaN(trait[individual])));
        usable = usable with { Train = [.. usable.Train.Take(config.Count(ParameterTable.TrainSize) ?? int.MaxValue)] };

        var splits = values.ToDictionary(
            trait => trait.Key,
            trait => Visible(config, trait.Key, usable.Where(individual => !double.IsNaN(trait.Value[individual])))
        );
        if (data.Covariates is { } covariates)
        {
            var effects = new CovariateEffects(covariates, store);

            // On the whole training set, so that every train_size is scored against the same values.
            int[] Known(string name, double[] trait) => Visible(config, name, split.Where(one => !double.IsNaN(trait[one]))).Train;
            values = values.ToDictionary(trait => trait.Key, trait => effects.Remove(trait.Value, Known(trait.Key, trait.Value)));
        }

        var scales = values.ToDictionary(
            trait => trait.Key,
            trait => Standardisation.Of(Array.ConvertAll(splits[trait.Key].Train, individual => trait.Value[individual]))
        );
        Environments =
        [
            .. config.Environments.Select(name => new ProblemEnvironment(
                name,
                values[name],
                splits[name],
                scales[name] ?? Standardisation.Borrow(scales.Values.OfType<Standardisation>()),
                truths[name]
            )),
        ];

        var targets = Environments.Select(Targets).ToArray();
        usable = usable.Where(individual => Array.Exists(targets, environment => !float.IsNaN(environment[individual])));
        Training = new TrainingData(Genotypes, targets, usable.Train, usable.Validation);
    }

    public GenotypeManifest Manifest => _matrix.Manifest;

    /// <summary>Null for simulated genotypes.</summary>
    public GenotypeLabels? Labels { get; }

    /// <summary>By individual, the first member of its group; null without groups.</summary>
    public int[]? Groups { get; }

    /// <summary>The model's loci, as positions in the prepared genotypes.</summary>
    public int[] Loci { get; }

    public string[] LocusNames => field ??= Array.ConvertAll(Loci, locus => Manifest.Loci[locus]);

    /// <summary>Over the training set; they stand in for missing calls.</summary>
    public float[] LocusMeans { get; }

    public IGenotypes Genotypes { get; }

    public IReadOnlyList<ProblemEnvironment> Environments { get; }

    public TrainingData Training { get; }

    public float[] GenotypeOf(int individual)
    {
        var genotype = new float[Loci.Length];
        Genotypes.Read(individual, genotype);
        return genotype;
    }

    public void Dispose() => _matrix.Dispose();

    private static Split Visible(ExperimentConfig config, string environment, Split split) =>
        config[ParameterTable.HeldOut]?.Text == environment && config.Count(ParameterTable.HeldOutSize) is { } size
            ? split.WithVisible(size)
            : split;

    private static float[] Targets(ProblemEnvironment environment)
    {
        var targets = new float[environment.Values.Length];
        Array.Fill(targets, float.NaN);
        foreach (var individual in environment.Split.NonTest)
        {
            targets[individual] = environment.Scale.Apply(environment.Values[individual]);
        }

        return targets;
    }

    private SimulatedTrait Simulate(ExperimentConfig config, string temperature)
    {
        var recipe = new TraitRecipe(
            config.Number(ParameterTable.Epsilon),
            Enum.Parse<CoefficientLaw>(config.Parameters[ParameterTable.Coefficients.Name].Text, ignoreCase: true),
            config.Number(ParameterTable.Noise),
            (int)config.Number(ParameterTable.Order),
            config.Seed
        );
        return new SimulatedTrait(recipe, Loci.Length, Domain.ParseNumber(temperature)!.Value);
    }
}
