using System.Numerics;
using GenoPheno.Genetics;

namespace GenoPheno.Models.Boosted;

/// <summary>
/// Where each locus may be split: half-way between the values that it takes in the training set, rounded to sixteenths. LightGBM is
/// given only each call's bin. Left to itself, it would cut just beside 0, and need all the genotypes in memory at once as floats.
/// </summary>
internal sealed class Cuts(float[][] byLocus)
{
    public const int MostBins = (2 * Steps) + 1;

    private const int Steps = 16;

    public int Loci => byLocus.Length;

    public bool Exist => Array.Exists(byLocus, cuts => cuts.Length > 0);

    /// <summary>Calls up to this value are in <paramref name="bin"/> or below.</summary>
    public float this[int locus, int bin] => byLocus[locus][bin];

    public static Cuts Of(IGenotypes genotypes, int[] individuals, Action pulse)
    {
        var (seen, genotype) = (new ulong[genotypes.Loci], new float[genotypes.Loci]);
        foreach (var individual in individuals)
        {
            pulse();
            genotypes.Read(individual, genotype);
            for (var locus = 0; locus < seen.Length; locus++)
            {
                seen[locus] |= 1UL << (Steps + (int)MathF.Ceiling((genotype[locus] * Steps) - 0.5f));
            }
        }

        var known = seen.Distinct().ToDictionary(levels => levels, Between);
        return new Cuts(Array.ConvertAll(seen, levels => known[levels]));
    }

    /// <summary>Replaces each call by its bin.</summary>
    public void Bin(Span<float> genotype)
    {
        for (var locus = 0; locus < byLocus.Length; locus++)
        {
            var bin = 0;
            foreach (var cut in byLocus[locus])
            {
                bin += genotype[locus] > cut ? 1 : 0;
            }

            genotype[locus] = bin;
        }
    }

    /// <summary>[<see cref="MostBins"/>, L]: made-up rows that show LightGBM every bin, about equally often.</summary>
    public float[] EveryBin() =>
        [.. Enumerable.Range(0, MostBins).SelectMany(row => byLocus.Select(cuts => (float)(row % (cuts.Length + 1))))];

    private static float[] Between(ulong levels)
    {
        var values = new List<float>();
        for (; levels != 0; levels &= levels - 1)
        {
            values.Add((float)(BitOperations.TrailingZeroCount(levels) - Steps) / Steps);
        }

        return [.. values.Zip(values.Skip(1), (low, high) => (low + high) / 2)];
    }
}
