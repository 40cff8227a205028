namespace GenoPheno.Genetics;

/// <summary>Genotypes as models see them: values in [-1, 1], none missing. Safe to read from several threads.</summary>
public interface IGenotypes
{
    int Individuals { get; }

    int Loci { get; }

    /// <summary>Fills the first <see cref="Loci"/> places of <paramref name="genotype"/>.</summary>
    void Read(int individual, Span<float> genotype);
}
