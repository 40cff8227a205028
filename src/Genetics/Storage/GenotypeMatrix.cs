using System.Numerics;

namespace GenoPheno.Genetics.Storage;

/// <summary>Prepared genotypes, [individuals, loci], memory-mapped. A type's smallest value marks a missing call.</summary>
public sealed class GenotypeMatrix : IDisposable
{
    /// <summary>The fixed-point value of 1. Probabilities and dosages with three decimals are exact at this scale.</summary>
    internal const short One = 32_000;
    internal const string ValuesFile = "genotypes.bin";
    internal const string ManifestFile = "manifest.json";

    private readonly MappedFile _values;
    private readonly int _loci;

    internal GenotypeMatrix(Volume volume, string folder)
    {
        Manifest = ReadManifest(volume, folder);
        _loci = Manifest.Loci.Count;
        var path = Path.Combine(folder, ValuesFile);
        if (volume.Length(path) != (long)Manifest.Individuals * _loci * (Manifest.Fractional ? sizeof(short) : sizeof(sbyte)))
        {
            throw new InvalidDataException($"{path} has the wrong length. Delete its folder and run again.");
        }

        _values = new MappedFile(path);
    }

    public GenotypeManifest Manifest { get; }

    /// <summary>Reads some loci of one individual; a missing call is NaN.</summary>
    public void Read(int individual, ReadOnlySpan<int> loci, Span<float> values)
    {
        var start = (long)individual * _loci;
        if (Manifest.Fractional)
        {
            Gather(_values.Slice<short>(start, _loci), loci, One, values);
        }
        else
        {
            Gather(_values.Slice<sbyte>(start, _loci), loci, 1, values);
        }
    }

    /// <summary>The mean of each locus over some individuals; 0 where all of them lack it.</summary>
    public float[] Means(ReadOnlySpan<int> loci, IEnumerable<int> individuals)
    {
        var (sums, counts, row) = (new double[loci.Length], new int[loci.Length], new float[loci.Length]);
        foreach (var individual in individuals.Order())
        {
            Read(individual, loci, row);
            for (var i = 0; i < row.Length; i++)
            {
                if (!float.IsNaN(row[i]))
                {
                    sums[i] += row[i];
                    counts[i]++;
                }
            }
        }

        return [.. sums.Zip(counts, (sum, count) => (float)(sum / Math.Max(count, 1)))];
    }

    /// <summary>A view of some loci, in which a missing call reads as that locus's entry of <paramref name="fill"/>.</summary>
    public IGenotypes Select(int[] loci, float[] fill) => new View(this, loci, fill);

    public void Dispose() => _values.Dispose();

    internal static GenotypeManifest ReadManifest(Volume volume, string folder) =>
        volume.ReadJson<GenotypeManifest>(Path.Combine(folder, ManifestFile))
        ?? throw new InvalidDataException($"The prepared genotypes in {folder} are gone. Run the sweep file again to restore them.");

    private static void Gather<T>(ReadOnlySpan<T> row, ReadOnlySpan<int> loci, float one, Span<float> values)
        where T : IBinaryInteger<T>, IMinMaxValue<T>
    {
        for (var i = 0; i < loci.Length; i++)
        {
            var stored = row[loci[i]];
            values[i] = stored == T.MinValue ? float.NaN : float.CreateTruncating(stored) / one;
        }
    }

    private sealed class View(GenotypeMatrix matrix, int[] loci, float[] fill) : IGenotypes
    {
        public int Individuals => matrix.Manifest.Individuals;

        public int Loci => loci.Length;

        public void Read(int individual, Span<float> genotype)
        {
            matrix.Read(individual, loci, genotype);
            for (var i = 0; i < loci.Length; i++)
            {
                if (float.IsNaN(genotype[i]))
                {
                    genotype[i] = fill[i];
                }
            }
        }
    }
}
