using GenoPheno.Genetics.Storage;
using GenoPheno.Numerics;

namespace GenoPheno.Genetics.Selection;

/// <summary>
/// The paper's pruning: keep a remaining locus at random, drop all that correlate with it beyond the threshold, and repeat. The next
/// few loci in that order are correlated with all remaining ones in a single pass over the data, and then decided one by one, which
/// gives the same result as a pass for each. The whole matrix of correlations never exists.
/// </summary>
public static class Pruner
{
    private const int MostLeaders = 256;
    private const int MostSums = 64 << 20;

    /// <param name="individuals">Those that may be looked at.</param>
    /// <param name="report">Told how many loci are kept and how many are undecided, before each pass.</param>
    /// <returns>The kept loci, in genome order. One that does not vary correlates with nothing, and is kept.</returns>
    public static int[] Prune(GenotypeMatrix matrix, IEnumerable<int> individuals, double threshold, Action<int, int> report)
    {
        int[] all = [.. Enumerable.Range(0, matrix.Manifest.Loci.Count)];
        var correlations = new Correlations(matrix, [.. individuals.Order()]);
        var (order, isDecided, kept) = (new SeededRandom(0, "pruning").Shuffled(all), new bool[all.Length], new List<int>());
        while (Array.FindAll(all, locus => !isDecided[locus]) is [_, ..] remaining)
        {
            report(kept.Count, remaining.Length);
            int[] leaders = [.. order.Where(locus => !isDecided[locus]).Take(Math.Min(MostLeaders, MostSums / remaining.Length))];
            using var arena = new Arena();
            var block = correlations.Between(leaders, remaining, arena);
            foreach (var (row, leader) in leaders.Index().Where(leader => !isDecided[leader.Item]))
            {
                kept.Add(leader);
                isDecided[leader] = true;
                for (var column = 0; column < remaining.Length; column++)
                {
                    isDecided[remaining[column]] |= Math.Min(Math.Abs(block[row, column]), 1) > threshold;
                }
            }
        }

        return [.. kept.Order()];
    }
}
