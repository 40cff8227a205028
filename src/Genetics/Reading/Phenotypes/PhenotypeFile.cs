namespace GenoPheno.Genetics.Reading.Phenotypes;

/// <summary>What one file of phenotypes holds.</summary>
/// <param name="Reading">How it was understood, in a few words.</param>
internal sealed record PhenotypeFile(List<Trait> Traits, List<TextColumn> Columns, string Reading)
{
    public string? IdHeading { get; init; }

    /// <summary>Where it holds the genotypes too: its columns that are no loci.</summary>
    public int[]? NotLoci { get; init; }
}
