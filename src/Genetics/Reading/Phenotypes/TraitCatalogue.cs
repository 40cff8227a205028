using GenoPheno.Genetics.Reading.Genotypes;

namespace GenoPheno.Genetics.Reading.Phenotypes;

/// <summary>The traits of a sweep's phenotype files, each under a name of its own.</summary>
public sealed class TraitCatalogue
{
    private readonly List<Trait> _all;
    private readonly List<TextColumn> _columns;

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
        var (reader, reserved) = (new PhenotypeReader(genotypePaths, [.. wanted, .. notTraits], hints, warn), new NameIndex(notTraits));
        var found = paths.SelectMany(reader.Read).ToList();
        var read = found.FindAll(trait => reserved.Find(trait.Heading) is null);
        _columns = reader.Columns;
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

        TraitColumns = found.Where(trait => genotypePaths.Contains(trait.Place.File))
            .GroupBy(trait => trait.Place.File)
            .ToDictionary(file => file.Key, file => file.Select(trait => trait.Place.Column - 1).ToArray());
    }

    /// <summary>All traits, without standard errors and the like.</summary>
    public IEnumerable<Trait> Traits => _all.Where(trait => !trait.IsUncertainty);

    public IEnumerable<Trait> Uncertainties => _all.Where(trait => trait.IsUncertainty);

    /// <summary>For each file that holds genotypes too, the columns that must not be read as loci.</summary>
    public IReadOnlyDictionary<string, int[]> TraitColumns { get; }

    public IReadOnlyList<string> KnownIds => _all.Select(trait => trait.Ids).FirstOrDefault(ids => ids is not null) ?? [];

    public ReadingContext Inform(ReadingContext context) => context with { KnownIds = KnownIds, TraitColumns = TraitColumns };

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

    private int? ByHeading(string name) =>
        _all.Count(trait => trait.Heading == name) == 1 ? _all.FindIndex(trait => trait.Heading == name) : null;
}
