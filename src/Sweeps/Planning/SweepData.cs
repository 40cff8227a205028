using GenoPheno.Genetics;
using GenoPheno.Genetics.Reading;
using GenoPheno.Genetics.Reading.Genotypes;
using GenoPheno.Genetics.Reading.Phenotypes;
using GenoPheno.Genetics.Selection;
using GenoPheno.Genetics.Simulation;
using GenoPheno.Genetics.Storage;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Planning;

/// <summary>How many individuals of each set have a value.</summary>
internal readonly record struct SetSizes(int Train, int Validation, int Test)
{
    public bool CanFit => Train >= 2 && Validation >= 1;
}

/// <summary>A sweep's data, read, checked and stored by content. Simulated data cost nothing here; workers make them.</summary>
internal sealed class SweepData
{
    private readonly Workspace _workspace;
    private readonly Dictionary<string, Lazy<(EnvironmentData Data, double[]? Values)>> _environments = [];
    private readonly Dictionary<(string? Environment, long Seed, string? Split), SetSizes> _sizes = [];
    private readonly (TraitCatalogue Traits, TraitMatcher Matcher)? _phenotypes;

    /// <param name="notTraits">Columns of the phenotypes, such as covariates, that are neither traits nor loci.</param>
    public SweepData(DataSection section, Workspace workspace, IPlanningLog log, IReadOnlyList<string>? notTraits = null)
    {
        (_workspace, SimulatesPhenotypes) = (workspace, section.SimulatesPhenotypes);
        var genotypePaths = section.Genotypes.Select(file => file.Value).ToList();
        var traits = section.SimulatesPhenotypes
            ? null
            : new TraitCatalogue(
                [.. section.Phenotypes.Select(file => file.Value)],
                genotypePaths,
                [.. section.Environments.Select(name => name.Value)],
                notTraits ?? [],
                section.Hints,
                log.Warn
            );

        var import = genotypePaths.Count == 0 ? null : Import(genotypePaths, section.Hints, traits, log);
        var manifest = import is null
            ? new GenotypeManifest(section.SimulatedIndividuals, SimulatedCross.LocusNames)
            : Store.ReadManifest(import.Hash);
        Partitions = new Partitions(section, manifest, workspace, log);
        Reference = new DataReference(manifest.Individuals, import?.Hash, Partitions.GivenSplit, [])
        {
            Labels = import?.Labels.Put(Store),
        };
        Loci = new LocusPools(section, Reference, manifest.Loci, workspace, log);
        if (traits is null)
        {
            AddTemperatures(section);
        }
        else
        {
            var matcher = new TraitMatcher(manifest, import!.HasIds, log.Warn) { TrustsIds = section.Hints.GenotypeIds is not null };
            _phenotypes = (traits, matcher);
            AddTraits(section, traits, matcher);
        }

        Understanding = Describe(import, manifest, traits);
    }

    public bool SimulatesPhenotypes { get; }

    /// <summary>One line on how the files were read.</summary>
    public string Understanding { get; }

    public Partitions Partitions { get; }

    public LocusPools Loci { get; }

    /// <summary>What all experiments share; each adds its own environments.</summary>
    public DataReference Reference { get; }

    public IReadOnlyCollection<string> Environments => _environments.Keys;

    private DatasetStore Store => _workspace.Create().Datasets;

    /// <summary>The data's own spelling of an environment that the user named.</summary>
    public string FindEnvironment(string name, Place place)
    {
        var spelt = SimulatesPhenotypes && Domain.ParseNumber(name) is { } temperature ? ((ParameterValue)temperature).Text : name;
        return _environments.ContainsKey(spelt) ? spelt
            : new NameIndex(Environments).Find(spelt) is { } index ? Environments.ElementAt(index)
            : throw new InputException(place, $"{Wording.Quote(name)} is not in data.environments; {Wording.Suggest(name, Environments)}");
    }

    public EnvironmentData Environment(string name) => _environments[name].Value.Data;

    /// <summary>A column of the phenotypes as it is written, by genotyped individual; null where missing.</summary>
    public string?[] Cells(string column, Place place) =>
        _phenotypes is var (traits, matcher)
            ? matcher.Match(traits.Column(column, place))
            : throw new InputException(place, $"simulated phenotypes have no column {Wording.Quote(column)}");

    /// <param name="environment">Null counts the individuals that have a value in any environment.</param>
    public SetSizes Sizes(string? environment, Partition partition)
    {
        var individuals = Reference.Individuals;
        if (SimulatesPhenotypes && partition.Sets is null)
        {
            var (train, test) = (Split.TrainingCount(individuals), Split.HeldBack(individuals));
            return new SetSizes(train, individuals - train - test, test);
        }

        var key = (environment, partition.Seed, partition.Hash);
        if (!_sizes.TryGetValue(key, out var sizes))
        {
            var traits = (environment is null ? Environments : [environment]).Select(name => _environments[name].Value.Values).ToList();
            var split = partition.Split(individuals).Where(individual =>
                traits.Exists(values => values is null || !double.IsNaN(values[individual]))
            );
            _sizes[key] = sizes = new SetSizes(split.Train.Length, split.Validation.Length, split.Test.Length);
        }

        return sizes;
    }

    private string Describe(GenotypeImport? import, GenotypeManifest manifest, TraitCatalogue? traits)
    {
        var size = $"{Wording.Count(manifest.Individuals, "individual")} by {Wording.Count(manifest.Loci.Count, "locus", "loci")}";
        var ids = import?.IdHeading is { } heading ? $", ids in {Wording.Quote(heading)}" : import is { HasIds: false } ? ", no ids" : "";
        var genotypes = import is null
            ? $"{size}, simulated"
            : $"{size} ({import.Format}, {import.Layout}{ids}, coded {import.ShortCoding}, "
                + $"{Wording.Count(import.Missing, "call")} missing)";
        var phenotypes = traits is null ? "simulated" : $"{Wording.List(Environments, most: 4)} ({traits.Reading})";
        return Wording.Printable($"Genotypes: {genotypes}. Phenotypes: {phenotypes}.");
    }

    private GenotypeImport Import(List<string> paths, ReadingHints hints, TraitCatalogue? traits, IPlanningLog log)
    {
        var context = new ReadingContext(hints);
        var import = GenotypeImporter.Import(paths, traits?.Inform(context) ?? context, Store, log.Progress);
        import.Warnings.ToList().ForEach(log.Warn);
        return import;
    }

    private void AddTemperatures(DataSection section)
    {
        foreach (var temperature in section.Environments.Select(name => name.Value).DefaultIfEmpty("30"))
        {
            _environments[temperature] = new((new EnvironmentData(temperature, null), null));
        }
    }

    // A trait is matched only when an experiment uses it, so that a faulty one does not stop a sweep on the others.
    private void AddTraits(DataSection section, TraitCatalogue traits, TraitMatcher matcher)
    {
        foreach (
            var trait in section.Environments.Count == 0
                ? traits.Traits
                : section.Environments.Select(name => traits.Find(name.Value, name.Place))
        )
        {
            _environments[trait.Name] = new(() =>
            {
                var values = matcher.Match(trait).Values;
                return (new EnvironmentData(trait.Name, Store.PutVector(values)), values);
            });
        }
    }
}
