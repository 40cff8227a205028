using System.Text.RegularExpressions;

namespace GenoPheno.Genetics.Reading.Text;

/// <summary>What a column's heading says about its role.</summary>
internal static partial class ColumnNames
{
    public static bool IsIndividual(string heading) =>
        Individual().IsMatch(Words(heading)) && !IsLocus(heading) && !DescribesIndividual(heading);

    public static bool IsLocus(string heading) => Locus().IsMatch(Words(heading));

    public static bool IsSequence(string heading) => Sequence().IsMatch(Words(heading));

    /// <summary>Often a row counter, so that any other name for an id goes first.</summary>
    public static bool IsCounter(string heading) => Counter().IsMatch(Words(heading));

    public static bool DescribesLocus(string heading) => LocusAnnotation().IsMatch(Words(heading));

    public static bool DescribesIndividual(string heading) => IndividualAnnotation().IsMatch(Words(heading));

    public static bool IsUncertainty(string heading) => Uncertainty().IsMatch(Words(heading));

    private static string Words(string heading) => Punctuation().Replace(heading, " ").Trim().ToLowerInvariant();

    [GeneratedRegex(@"[^\p{L}\p{N}]+")]
    private static partial Regex Punctuation();

    [GeneratedRegex(
        "^(i?id|.+ id|name|number|no|index|row|unnamed 0|taxa|barcode|(individual|ind|indiv|sample|strain|segregant|line|accession|animal|plant|subject|clone|ril|mouse|fly)s?( ?(id|name|number|no))?)$"
    )]
    private static partial Regex Individual();

    [GeneratedRegex("^(marker|snp|locus|loci|rs|site)s?( ?(id|name))?$")]
    private static partial Regex Locus();

    [GeneratedRegex("^(seq|sequence|genotype|haplotype|geno)s?$")]
    private static partial Regex Sequence();

    [GeneratedRegex("^(chr|chrom|chromosome|pos|position|position bp|bp|cm|ref|alt|alleles|strand)$")]
    private static partial Regex LocusAnnotation();

    [GeneratedRegex("^(fid|pat|mat|sex|pgm|(family|father|mother|plate|well|batch)( ?id)?)$")]
    private static partial Regex IndividualAnnotation();

    [GeneratedRegex("^(|number|no|index|row|unnamed 0)$")]
    private static partial Regex Counter();

    [GeneratedRegex("(^| )(se|sem|sd|std|stdev|stddev|stderr|err|error|var|variance|standard deviation|std dev)$|^(se|sem|sd|stderr) ")]
    private static partial Regex Uncertainty();
}
