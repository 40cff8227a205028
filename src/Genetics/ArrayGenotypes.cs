namespace GenoPheno.Genetics;

/// <param name="values">[individuals, loci]</param>
public sealed class ArrayGenotypes(float[] values, int loci) : IGenotypes
{
    public int Individuals => values.Length / loci;

    public int Loci => loci;

    public void Read(int individual, Span<float> genotype) => values.AsSpan(individual * loci, loci).CopyTo(genotype);
}
