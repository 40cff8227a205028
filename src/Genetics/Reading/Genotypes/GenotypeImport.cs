using System.Text.Json.Serialization;
using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Genotypes;

/// <summary>What reading some genotype files gave.</summary>
/// <param name="Hash">The prepared matrix's name in the store.</param>
/// <param name="HasIds">Whether the files name their individuals.</param>
/// <param name="HasLocusNames">Whether they name their loci.</param>
/// <param name="Missing">Missing calls.</param>
public sealed record GenotypeImport(
    string Hash,
    string Format,
    string Layout,
    GenotypeLabels Labels,
    bool HasIds,
    bool HasLocusNames,
    long Missing,
    IReadOnlyList<string> Warnings
)
{
    public const string Plink = "PLINK";

    /// <summary>The heading of the ids, where there was a choice.</summary>
    [JsonInclude]
    internal string? IdHeading { get; init; }

    /// <summary>In a few words, for people.</summary>
    internal string ShortCoding => Sites.SequencePattern.Without(Labels.Coding)!;
}
