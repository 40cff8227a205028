using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Selection;

/// <summary>Chooses L loci from the candidates. The result is in genome order.</summary>
public static class LocusPicker
{
    private const float BalancedWithin = 0.05f;
    private const int LociPerPass = 128;

    /// <summary>
    /// The rule of the paper's notebooks: the first loci whose mean is within 0.05 of 0. Where too few are, as in a small
    /// cross, the most nearly balanced of the others make up the number.
    /// </summary>
    public static int[] First(GenotypeMatrix matrix, int[] candidates, int count, Split split)
    {
        if (count >= candidates.Length)
        {
            return candidates;
        }

        var examined = new List<(int Locus, float Imbalance)>();
        foreach (var loci in candidates.Chunk(LociPerPass))
        {
            examined.AddRange(
                loci.Zip(matrix.Means(loci, split.NonTest), (locus, mean) => (locus, Math.Max(Math.Abs(mean), BalancedWithin)))
            );
            if (examined.Count(locus => locus.Imbalance == BalancedWithin) >= count)
            {
                break;
            }
        }

        return [.. examined.OrderBy(locus => locus.Imbalance).Take(count).Select(locus => locus.Locus).Order()];
    }

    public static int[] Random(int[] candidates, int count, long seed) =>
        [.. new SeededRandom(seed, "loci").Shuffled(candidates).Take(count).Order()];
}
