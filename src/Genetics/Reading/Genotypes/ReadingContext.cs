namespace GenoPheno.Genetics.Reading.Genotypes;

/// <summary>What is known, beyond the file itself, when genotypes are read.</summary>
public sealed record ReadingContext(ReadingHints Hints)
{
    /// <summary>Ids from the phenotypes. Where they turn up tells individuals from loci.</summary>
    public IReadOnlyList<string> KnownIds { get; init; } = [];

    /// <summary>For a file that is also a phenotype file: the numbers of its columns that hold traits.</summary>
    public IReadOnlyDictionary<string, int[]> TraitColumns { get; init; } = new Dictionary<string, int[]>();
}
