using System.Numerics.Tensors;
using GenoPheno.Genetics;

namespace GenoPheno.Models.Mlp;

/// <summary>Genotypes as the first layer takes them. Uncentred, rare alleles would all push a unit the same way.</summary>
internal sealed class CentredGenotypes(IGenotypes genotypes, float[] means, float scale) : IGenotypes
{
    public int Individuals => genotypes.Individuals;

    public int Loci => genotypes.Loci;

    public void Read(int individual, Span<float> genotype)
    {
        genotype = genotype[..Loci];
        genotypes.Read(individual, genotype);
        TensorPrimitives.Subtract(genotype, means, genotype);
        TensorPrimitives.Multiply(genotype, scale, genotype);
    }
}
