using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Genotypes;

/// <summary>What is known, beyond the file itself, when genotypes are read.</summary>
public sealed record ReadingContext(ReadingHints Hints)
{
    /// <summary>Ids from the phenotypes. Where they turn up tells individuals from loci.</summary>
    public IReadOnlyList<string> KnownIds { get; init; } = [];

    /// <summary>What stands above them.</summary>
    internal string? KnownIdHeading { get; init; }

    /// <summary>A model's loci. They tell the same, and where a header names them, no other column is read.</summary>
    public IReadOnlyList<string> KnownLoci { get; init; } = [];

    /// <summary>The coding of a model's training data, for a file that is too small to show its own.</summary>
    public string? UsualCoding { get; init; }

    /// <inheritdoc cref="UsualCoding"/>
    public Alleles? UsualAlleles { get; init; }

    /// <inheritdoc cref="UsualCoding"/>
    public bool ExpectsHeterozygotes { get; init; }

    /// <inheritdoc cref="UsualCoding"/>
    internal Sites.TrainedSites? Trained { get; init; }

    /// <summary>Whether other files hold more of the same data, so that a site may vary though it does not in this one.</summary>
    internal bool IsPart { get; init; }

    /// <summary>For a file that is also a phenotype file: the numbers of its columns that hold traits.</summary>
    public IReadOnlyDictionary<string, int[]> TraitColumns { get; init; } = new Dictionary<string, int[]>();
}
