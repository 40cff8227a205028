using System.Runtime.InteropServices;

namespace GenoPheno.Genetics.Simulation;

/// <summary>A haploid cross with yeast's chromosomes, which stands in for the paper's panel of segregants.</summary>
public static class SimulatedCross
{
    public const int Loci = 1164;

    /// <summary>Raised whenever the same seed would give other genotypes.</summary>
    internal const int Version = 1;

    private const double MorgansPerKb = 0.0035;

    private static readonly int[] ChromosomeKb = [230, 813, 317, 1532, 577, 270, 1091, 563, 440, 746, 667, 1078, 924, 784, 1091, 948];
    private static readonly double SpacingKb = (double)ChromosomeKb.Sum() / Loci;
    private static readonly (int Chromosome, double Kb)[] Map = [.. Enumerable.Range(0, Loci).Select(Locate)];

    public static IReadOnlyList<string> LocusNames { get; } = [.. Map.Select(locus => $"chr{locus.Chromosome:00}_{locus.Kb:0}kb")];

    /// <summary>Writes [individuals, loci] as signed bytes. A smaller cross is the start of a larger one.</summary>
    internal static void Write(Stream output, int individuals, long seed)
    {
        const int RowsPerWrite = 256;
        var block = new sbyte[RowsPerWrite * Loci];
        var chromosomeLoci = Map.CountBy(locus => locus.Chromosome).Select(pair => pair.Value).ToArray();
        var random = new SeededRandom(seed, "cross");
        for (var first = 0; first < individuals; first += RowsPerWrite)
        {
            var rows = block.AsSpan(0, Math.Min(RowsPerWrite, individuals - first) * Loci);
            for (int start = 0, chromosome = 0; start < rows.Length; chromosome = (chromosome + 1) % chromosomeLoci.Length)
            {
                Recombine(rows.Slice(start, chromosomeLoci[chromosome]), random);
                start += chromosomeLoci[chromosome];
            }

            output.Write(MemoryMarshal.AsBytes(rows));
        }
    }

    // Crossovers fall as a Poisson process, which is the assumption behind Haldane's map function.
    private static void Recombine(Span<sbyte> chromosome, SeededRandom random)
    {
        var allele = (sbyte)((2 * random.Next(2)) - 1);
        var crossover = 0.0;
        for (var start = 0; start < chromosome.Length; allele = (sbyte)-allele)
        {
            crossover += random.NextExponential() / (MorgansPerKb * SpacingKb);
            var end = (int)Math.Min(chromosome.Length, Math.Ceiling(crossover));
            chromosome[start..end].Fill(allele);
            start = end;
        }
    }

    private static (int Chromosome, double Kb) Locate(int locus)
    {
        var (chromosome, kb) = (0, (locus + 0.5) * SpacingKb);
        while (kb > ChromosomeKb[chromosome])
        {
            kb -= ChromosomeKb[chromosome++];
        }

        return (chromosome + 1, kb);
    }
}
