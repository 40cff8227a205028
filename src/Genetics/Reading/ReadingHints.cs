using System.Globalization;
using System.Text.Json.Serialization;

namespace GenoPheno.Genetics.Reading;

/// <summary>What the user has said about files that could be read in more than one way. Null means "work it out".</summary>
public sealed record ReadingHints
{
    public const string IndividualsInRows = "individuals-in-rows";
    public const string LociInRows = "loci-in-rows";
    public const string TraitsInRows = "traits-in-rows";
    public const string NoIds = "none";

    public static IReadOnlyList<string> Layouts { get; } = [IndividualsInRows, LociInRows];

    public static IReadOnlyList<string> PhenotypeLayouts { get; } = [IndividualsInRows, TraitsInRows];

    public static IReadOnlyList<string> Codings { get; } = ["0/1", "-1/1", "0/1/2", "1/2", "1/2/3", "0/1/2/3/4"];

    public static IReadOnlyList<string> Decimals { get; } = ["point", "comma"];

    public string? Layout { get; init; }

    public string? PhenotypeLayout { get; init; }

    public string? Coding { get; init; }

    public string? DecimalMark { get; init; }

    /// <summary>A number or word that stands for a missing value, or "none".</summary>
    public string? Missing { get; init; }

    internal double? MissingCode => double.TryParse(Missing, CultureInfo.InvariantCulture, out var code) ? code : null;

    internal string? MissingWord => MissingCode is null && Missing != NoIds ? Missing : null;

    /// <summary>A code page's name, for text that is not Unicode.</summary>
    public string? Encoding { get; init; }

    /// <summary>The id column's name or number, or <see cref="NoIds"/>.</summary>
    public string? GenotypeIds { get; init; }

    /// <inheritdoc cref="GenotypeIds"/>
    public string? PhenotypeIds { get; init; }

    /// <summary>The column that names the traits of a long table, or "none" where repeated ids are replicates.</summary>
    [JsonInclude]
    internal string? TraitColumn { get; init; }

    [JsonInclude]
    internal string? ValueColumn { get; init; }

    [JsonInclude]
    internal string? Sheet { get; init; }

    /// <summary>Where it is another than <see cref="Sheet"/>.</summary>
    [JsonInclude]
    internal string? GenotypeSheet { get; init; }

    /// <summary>The sequence that a column of mutations refers to.</summary>
    [JsonInclude]
    internal string? Reference { get; init; }

    /// <summary>The columns that hold genotypes, as names or FIRST..LAST.</summary>
    [JsonInclude]
    internal IReadOnlyList<string>? Loci { get; init; }

    internal ReadingHints ForGenotypes() => this with { Sheet = GenotypeSheet ?? Sheet };

    /// <summary>Whether the user has given this word a meaning, as a call or the lack of one.</summary>
    internal bool Spells(string cell) =>
        cell == MissingWord || (Coding?.Split('/').Contains(cell, StringComparer.OrdinalIgnoreCase) ?? false);
}
