using System.Globalization;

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

    public static IReadOnlyList<string> Codings { get; } = ["0/1", "-1/1", "0/1/2", "1/2", "1/2/3"];

    public static IReadOnlyList<string> Decimals { get; } = ["point", "comma"];

    public string? Layout { get; init; }

    public string? PhenotypeLayout { get; init; }

    public string? Coding { get; init; }

    public string? DecimalMark { get; init; }

    /// <summary>A number that stands for a missing value, or "none".</summary>
    public string? Missing { get; init; }

    internal double? MissingCode => double.TryParse(Missing, CultureInfo.InvariantCulture, out var code) ? code : null;

    /// <summary>A code page's name, for text that is not Unicode.</summary>
    public string? Encoding { get; init; }

    /// <summary>The id column's name or number, or <see cref="NoIds"/>.</summary>
    public string? GenotypeIds { get; init; }

    /// <inheritdoc cref="GenotypeIds"/>
    public string? PhenotypeIds { get; init; }
}
