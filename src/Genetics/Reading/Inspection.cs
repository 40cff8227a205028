using System.Numerics.Tensors;
using GenoPheno.Genetics.Reading.Genotypes;
using GenoPheno.Genetics.Reading.Phenotypes;

namespace GenoPheno.Genetics.Reading;

/// <param name="SomeIds">The first and the last few; likewise the loci.</param>
public sealed record GenotypeFacts(
    string Format,
    string Layout,
    string Coding,
    int Individuals,
    int Loci,
    long Missing,
    IReadOnlyList<string>? SomeIds,
    IReadOnlyList<string>? SomeLoci
);

/// <param name="Values">The individuals that have both a genotype and a value.</param>
/// <param name="Missing">The trait's rows that have no value.</param>
/// <param name="Matched">Its rows that found their individual.</param>
/// <param name="Problem">Why a sweep could not use it.</param>
public sealed record TraitFacts(
    string Name,
    int Values,
    int Missing,
    int Matched,
    string? MatchedBy,
    double? Mean,
    double? Deviation,
    string? Problem
);

/// <summary>What reading some files would give a sweep. Nothing is stored.</summary>
/// <param name="NotTraits">Standard errors and the like.</param>
public sealed record Inspection(
    GenotypeFacts Genotypes,
    IReadOnlyList<TraitFacts> Traits,
    IReadOnlyList<string> NotTraits,
    IReadOnlyList<string> Warnings
)
{
    private const int NamesAtEachEnd = 2;

    public static Inspection Of(IReadOnlyList<string> genotypes, IReadOnlyList<string> phenotypes, ReadingHints hints) =>
        Of(genotypes, phenotypes, [], hints);

    /// <param name="wanted">The traits that the user named, if any.</param>
    internal static Inspection Of(
        IReadOnlyList<string> genotypes,
        IReadOnlyList<string> phenotypes,
        IReadOnlyList<string> wanted,
        ReadingHints hints
    )
    {
        var (warnings, context) = (new List<string>(), new ReadingContext(hints));
        var traits = phenotypes.Count == 0 ? null : new TraitCatalogue(phenotypes, genotypes, wanted, hints, warnings.Add);
        var (import, manifest) = GenotypeFiles.Inspect(genotypes, traits?.Inform(context) ?? context);
        warnings.AddRange(import.Warnings);
        var matcher = new TraitMatcher(manifest, import.HasIds, warnings.Add) { TrustsIds = hints.GenotypeIds is not null };
        var shown =
            wanted.Count == 0 || traits is null ? traits?.Traits : wanted.Select(name => traits.Find(name, new Place("data.environments")));
        var facts = new GenotypeFacts(
            import.Format,
            import.Layout,
            import.ShortCoding,
            manifest.Individuals,
            manifest.Loci.Count,
            import.Missing,
            manifest.Ids is { } ids ? Ends(ids) : null,
            import.HasLocusNames ? Ends(manifest.Loci) : null
        );
        return new Inspection(
            facts,
            [.. shown?.Select(trait => Describe(trait, matcher)) ?? []],
            [.. traits?.Uncertainties.Select(trait => trait.Name) ?? []],
            warnings
        );
    }

    private static List<string> Ends(IReadOnlyList<string> names) => [.. names.Take(NamesAtEachEnd).Union(names.TakeLast(NamesAtEachEnd))];

    private static TraitFacts Describe(Trait trait, TraitMatcher matcher)
    {
        var missing = trait.Values.Count(double.IsNaN);
        try
        {
            var matched = matcher.Match(trait);
            var values = Array.FindAll(matched.Values, double.IsFinite);
            return new TraitFacts(
                trait.Name,
                values.Length,
                missing,
                matched.Matched,
                matched.ById ? "id" : "position",
                values.Average(),
                TensorPrimitives.StdDev<double>(values),
                null
            );
        }
        catch (InputException problem)
        {
            return new TraitFacts(trait.Name, 0, missing, 0, null, null, null, problem.Message);
        }
    }
}
