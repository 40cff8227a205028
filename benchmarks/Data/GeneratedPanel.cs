using GenoPheno.Genetics;

namespace GenoPheno.Benchmarks.Data;

/// <summary>Stands in for the yeast panel: allele probabilities along chromosomes that cross over as often as its do.</summary>
internal static class GeneratedPanel
{
    public const int Loci = 41_594;

    private const int Chromosomes = 16;
    private const double Morgans = 42;

    /// <summary>The same array is yielded for each individual.</summary>
    public static IEnumerable<float[]> Rows(int individuals)
    {
        var random = new SeededRandom(0, "panel");
        float[] doubt = [.. Enumerable.Range(0, 2 * Loci).Select(_ => random.Next(20) / 1000f)];
        var row = new float[Loci];
        for (var individual = 0; individual < individuals; individual++)
        {
            var (allele, offset) = (0, random.Next(Loci));
            for (int start = 0, chromosomeEnd = 0; start < Loci; allele = 1 - allele)
            {
                if (start == chromosomeEnd)
                {
                    (chromosomeEnd, allele) = (Math.Min(Loci, start + (Loci / Chromosomes) + 1), random.Next(2));
                }

                var end = (int)Math.Min(chromosomeEnd, start + 1 + (random.NextExponential() * Loci / Morgans));
                for (; start < end; start++)
                {
                    row[start] = Math.Abs(allele - doubt[offset + start]);
                }
            }

            yield return row;
        }
    }
}
