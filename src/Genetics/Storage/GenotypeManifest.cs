namespace GenoPheno.Genetics.Storage;

/// <summary>Describes a prepared genotype matrix.</summary>
public sealed record GenotypeManifest(int Individuals, IReadOnlyList<string> Loci)
{
    public int Format { get; init; } = 1;

    /// <summary>Whether values are 16-bit fixed point; otherwise each is one byte, -1, 0 or 1.</summary>
    public bool Fractional { get; init; }

    /// <summary>Null where individuals are known by their row's number.</summary>
    public IReadOnlyList<string>? Ids { get; init; }

    /// <summary>Names for the loci of a source that has none, as in the yeast panel's SNP list.</summary>
    public static string[] NumberedLoci(int count) => [.. Enumerable.Range(0, count).Select(NumberedLocus)];

    public static string NumberedLocus(int position) => $"snp{position + 1}";

    public string IdOf(int individual) => Ids?[individual] ?? $"{individual}";
}
