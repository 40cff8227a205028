using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Genotypes.Sites;

/// <summary>A column of the prepared data. A site with two alleles gives one, and a site with more gives SITE=ALLELE for each.</summary>
internal sealed record Locus(string Name, Alleles Alleles)
{
    /// <summary>The coding of files that name their alleles, but not which comes first.</summary>
    public const string Alphabetical = "alleles in alphabetical order";

    /// <summary>Whether it tells one allele, the high one, from all others.</summary>
    public bool IsIndicator { get; } = Alleles is { Low: "", High: [_, ..] } && Name.EndsWith($"={Alleles.High}", StringComparison.Ordinal);

    public string Site => IsIndicator ? Name[..^(Alleles.High.Length + 1)] : Name;

    /// <summary>The alleles keep their order.</summary>
    public static Locus[] Of(string site, IReadOnlyList<string> alleles) =>
        alleles.Count > 2
            ? [.. alleles.Select(allele => new Locus($"{site}={allele}", new Alleles("", allele)))]
            : [new Locus(site, new Alleles(alleles.ElementAtOrDefault(0) ?? "", alleles.ElementAtOrDefault(1) ?? ""))];

    /// <summary>An allele that was never seen is empty. An A or a 1 comes first all the same.</summary>
    public static bool AreInOrder(string first, string second) =>
        first.Length == 0 ? second is not ("A" or "1") : string.CompareOrdinal(first, second) <= 0;

    /// <summary>Of one copy. An allele that is neither of a pair lies between them.</summary>
    public float ValueOf(string allele) =>
        allele == Alleles.High ? 1
        : IsIndicator || allele == Alleles.Low ? -1
        : 0;

    public float ValueOf(Call call) =>
        call.First is null || call.Second is null || (IsIndicator && call == Call.Heterozygote)
            ? float.NaN
            : (ValueOf(call.First) + ValueOf(call.Second)) / 2;
}
