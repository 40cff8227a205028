using System.Text.Json.Serialization;
using GenoPheno.Genetics.Selection;
using GenoPheno.Genetics.Storage;

namespace GenoPheno.Sweeps.Experiments;

/// <param name="Trait">The hash of its values in the dataset store; null where they are simulated, and the name is the temperature.</param>
public sealed record EnvironmentData(string Name, string? Trait);

/// <param name="Values">The hash of each individual's number or level in the dataset store.</param>
internal sealed record Covariate(string Values, bool IsFactor);

/// <summary>An experiment's data, by content.</summary>
/// <param name="Genotypes">Their hash in the dataset store; null where they are simulated.</param>
/// <param name="Split">Likewise; null where the seed decides.</param>
public sealed record DataReference(int Individuals, string? Genotypes, string? Split, IReadOnlyList<EnvironmentData> Environments)
{
    /// <summary>The hash of the loci to pick from, which pruning kept or a list named; null for all.</summary>
    public string? Loci { get; init; }

    /// <summary>The hash of the genotype file's <see cref="GenotypeLabels"/>, which are no part of the identity.</summary>
    public string? Labels { get; init; }

    /// <summary>The hash of each individual's group, as the position of its first member.</summary>
    [JsonInclude]
    internal string? Groups { get; init; }

    [JsonInclude]
    internal IReadOnlyList<Covariate>? Covariates { get; init; }

    /// <summary>
    /// Lines of text that differ whenever the data do. What is absent adds none, so that new settings leave old ids alone.
    /// </summary>
    public IEnumerable<string> Identity() =>
        [
            $"individuals {Individuals}",
            $"genotypes {Genotypes ?? "simulated"}",
            .. Split is null ? (string[])[] : [$"split {Split}"],
            .. Loci is null ? (string[])[] : [$"loci {Loci}"],
            .. Groups is null ? (string[])[] : [$"groups {Groups}"],
            .. Covariates?.Select(covariate => $"{(covariate.IsFactor ? "factor" : "covariate")} {covariate.Values}") ?? [],
            .. Environments.Select(environment => $"trait {environment.Trait ?? "simulated"} {environment.Name}"),
        ];

    /// <summary>Unlike equality, looks into the lists.</summary>
    internal bool IsSameAs(DataReference other) =>
        this with { Environments = other.Environments, Covariates = other.Covariates } == other
        && Environments.SequenceEqual(other.Environments)
        && (Covariates ?? []).SequenceEqual(other.Covariates ?? []);

    internal GenotypeMatrix OpenGenotypes(DatasetStore store, long seed) =>
        Genotypes is null ? store.OpenSimulated(Individuals, seed) : store.OpenGenotypes(Genotypes);

    internal Split ReadSplit(DatasetStore store, long seed) =>
        Split is null
            ? Genetics.Selection.Split.BySeed(Individuals, seed)
            : Genetics.Selection.Split.FromSets(store.GetVector<SplitSet>(Split), seed);
}
