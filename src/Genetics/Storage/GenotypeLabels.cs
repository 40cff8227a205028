using System.Text;

namespace GenoPheno.Genetics.Storage;

/// <summary>The alleles of a locus that are coded -1 and +1. One that a file never shows is empty.</summary>
public sealed record Alleles(string Low, string High);

/// <summary>
/// How a file spelt its genotypes. Files that differ only in this give the same prepared data and the same experiments; it matters
/// when a model is applied to another file.
/// </summary>
/// <param name="Coding">For numbers, a word of <c>data.coding</c>.</param>
/// <param name="Alleles">By locus; null where the file names none.</param>
public sealed record GenotypeLabels(string Coding, IReadOnlyList<Alleles>? Alleles, bool HasHeterozygotes)
{
    public int Format { get; init; } = 1;

    public static GenotypeLabels Read(DatasetStore store, string hash) =>
        StoredJson.FromLine<GenotypeLabels>(Encoding.UTF8.GetString(store.GetVector<byte>(hash)));

    /// <returns>Their hash.</returns>
    public string Put(DatasetStore store) => store.PutVector(Encoding.UTF8.GetBytes(StoredJson.ToLine(this)));
}
