using GenoPheno.Genetics.Reading.Genotypes;

namespace GenoPheno.Genetics.Reading.Phenotypes;

/// <summary>The traits of a sweep's phenotype files, each under a name of its own.</summary>
public sealed class TraitCatalogue
{
    private readonly List<Trait> _all;
    private readonly List<TextColumn> _columns;
    private readonly string? _idHeading;

    /// <param name="wanted">The traits that the user named, if any.</param>
    public TraitCatalogue(
        IReadOnlyList<string> paths,
        IReadOnlyList<string> genotypePaths,
        IReadOnlyList<string> wanted,
        ReadingHints hints,
        Action<string> warn
    )
        : this(paths, genotypePaths, wanted, [], hints, warn) { }

    /// <param name="notTraits">Columns that are neither traits nor loci.</param>
    internal TraitCatalogue(
        IReadOnlyList<string> paths,
        IReadOnlyList<string> genotypePaths,
        IReadOnlyList<string> wanted,
        IReadOnlyList<string> notTraits,
        ReadingHints hints,
        Action<string> warn
    )
    {
        var (reader, reserved) = (new PhenotypeReader(genotypePaths, wanted, notTraits, hints, warn), new NameIndex(notTraits));
        var byPath = paths.Distinct().ToDictionary(path => path, reader.Read);
        var read = byPath.Values.SelectMany(file => file.Traits).Where(trait => !reserved.Has(trait.Heading)).ToList();
        _columns = [.. byPath.Values.SelectMany(file => file.Columns)];
        _idHeading = byPath.Values.FirstOrDefault(file => file.Traits.Exists(trait => trait.Ids is not null))?.IdHeading;
        Reading = Wording.List(byPath.Values.Select(Describe).Distinct(), most: 3);
        var files = read.ToLookup(trait => trait.Name, trait => trait.Place.File);
        _all = read.ConvertAll(trait =>
            files[trait.Name].Distinct().Count() > 1
                ? trait with
                {
                    Name = $"{PhenotypeReader.Stem(trait.Place.File)}:{trait.Name}",
                }
                : trait
        );

        var names = new UniqueNames("trait name");
        foreach (var trait in Traits)
        {
            names.Add(trait.Name, trait.Place);
        }

        if (names.Names.Count == 0 && notTraits.Count > 0)
        {
            throw new InputException(new Place(paths[0], 1), $"no trait is left beside {Wording.List(notTraits)}");
        }

        TraitColumns = byPath.Where(file => file.Value.NotLoci is not null).ToDictionary(file => file.Key, file => file.Value.NotLoci!);
    }

    /// <summary>All traits, without standard errors and the like.</summary>
    public IEnumerable<Trait> Traits => _all.Where(trait => !trait.IsUncertainty);

    public IEnumerable<Trait> Uncertainties => _all.Where(trait => trait.IsUncertainty);

    /// <summary>For each file that holds genotypes too, the columns that must not be read as loci.</summary>
    public IReadOnlyDictionary<string, int[]> TraitColumns { get; }

    public IReadOnlyList<string> KnownIds => [.. (_all.Select(trait => trait.Ids).FirstOrDefault(ids => ids is not null) ?? []).Distinct()];

    /// <summary>How the files were understood, in a few words.</summary>
    internal string Reading { get; }

    public ReadingContext Inform(ReadingContext context) =>
        context with { KnownIds = KnownIds, KnownIdHeading = _idHeading, TraitColumns = TraitColumns };

    public Trait Find(string name, Place askedAt) =>
        (new NameIndex(_all.Select(trait => trait.Name)).Find(name) ?? ByHeading(name)) is { } index
            ? _all[index]
            : throw new InputException(
                askedAt,
                $"the phenotypes have no trait {Wording.Quote(name)}; {Wording.Suggest(name, Traits.Select(trait => trait.Name))}"
            );

    internal TextColumn Column(string name, Place askedAt) =>
        _columns.Find(column => column.Name == name)
        ?? _columns.Find(column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException(
            askedAt,
            $"the phenotypes have no column {Wording.Quote(name)}; {Wording.Suggest(name, _columns.Select(column => column.Name))}"
        );

    private static string Describe(PhenotypeFile file) =>
        file.Traits.Select(trait => trait.Ids).Distinct().Any(ids => ids?.Distinct().Count() < ids?.Count)
            ? $"{file.Reading}, replicates averaged"
            : file.Reading;

    private int? ByHeading(string name) =>
        _all.Count(trait => trait.Heading == name) == 1 ? _all.FindIndex(trait => trait.Heading == name) : null;
}
