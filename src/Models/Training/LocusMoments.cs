using System.Numerics.Tensors;
using GenoPheno.Genetics;

namespace GenoPheno.Models.Training;

/// <summary>Each locus's mean over some individuals, and the sum of the loci's variances.</summary>
internal sealed record LocusMoments(double[] Means, double Variance)
{
    public static LocusMoments Of(IGenotypes genotypes, int[] individuals, Action pulse)
    {
        var (genotype, widened, means) = (new float[genotypes.Loci], new double[genotypes.Loci], new double[genotypes.Loci]);
        var squares = 0.0;
        foreach (var individual in individuals)
        {
            pulse();
            genotypes.Read(individual, genotype);
            TensorPrimitives.ConvertTruncating<float, double>(genotype, widened);
            TensorPrimitives.Add<double>(means, widened, means);
            squares += TensorPrimitives.SumOfSquares<double>(widened);
        }

        var count = Math.Max(individuals.Length, 1);
        TensorPrimitives.Divide(means, count, means);
        return new LocusMoments(means, Math.Max(0, (squares / count) - TensorPrimitives.SumOfSquares<double>(means)));
    }
}
