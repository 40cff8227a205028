using System.Text.RegularExpressions;

namespace GenoPheno.Genetics.Reading.Text;

/// <summary>What a column's heading says about its role.</summary>
internal static partial class ColumnNames
{
    public static bool IsIndividual(string heading) =>
        Individual().IsMatch(Words(heading)) && !IsLocus(heading) && !DescribesIndividual(heading);

    /// <summary>Also the words that may mean something else, and count only above cells that match the other file's ids.</summary>
    public static bool SuggestsIndividual(string heading) =>
        (IsIndividual(heading) || Germplasm().IsMatch(Words(heading))) && !IsCounter(heading);

    public static bool IsLocus(string heading) => Locus().IsMatch(Words(heading));

    public static bool IsSequence(string heading) => Sequence().IsMatch(Words(heading));

    public static bool IsMutation(string heading) => Mutation().IsMatch(Words(heading));

    /// <summary>Often numbers the rows or the plots, so that any other name for an id goes first.</summary>
    public static bool IsCounter(string heading) => Counter().IsMatch(Words(heading));

    public static bool DescribesLocus(string heading) => LocusAnnotation().IsMatch(Words(heading));

    public static bool DescribesIndividual(string heading) => IndividualAnnotation().IsMatch(Words(heading)) || IsReplicate(heading);

    /// <summary>Tells apart measurements that are alike, and may be averaged.</summary>
    public static bool IsReplicate(string heading) => Replicate().IsMatch(Words(heading));

    /// <summary>Says what each row of a long table has measured.</summary>
    public static bool NamesTraits(string heading) => TraitName().IsMatch(Words(heading));

    public static bool NamesEnvironments(string heading) => EnvironmentName().IsMatch(Words(heading));

    /// <summary>Tells apart measurements that may be replicates, or different traits.</summary>
    public static bool IsOccasion(string heading) => Occasion().IsMatch(Words(heading));

    public static bool IsValue(string heading) => Value().IsMatch(Words(heading));

    /// <summary>A measurement or a grouping, however much its values look like calls.</summary>
    public static bool IsOutcome(string heading) => Outcome().IsMatch(Words(heading)) || IsUncertainty(heading) || IsOccasion(heading);

    public static bool IsUncertainty(string heading) => Uncertainty().IsMatch(Words(heading));

    /// <summary>What m07 has in common with m12; null for a heading with no digit.</summary>
    public static string? Stem(string heading) => heading.AsSpan().ContainsAnyInRange('0', '9') ? Digits().Replace(heading, "#") : null;

    private static string Words(string heading) =>
        heading.All(char.IsAsciiLetterOrDigit) ? heading.ToLowerInvariant() : Punctuation().Replace(heading, " ").Trim().ToLowerInvariant();

    [GeneratedRegex(@"[^\p{L}\p{N}]+")]
    private static partial Regex Punctuation();

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    [GeneratedRegex(
        "^(i?id|.+ id|name|number|no|index|row|unnamed 0|taxa|barcode"
            + "|(individual|ind|indiv|sample|strain|segregant|line|accession|animal|plant|subject|clone|ril|mouse|fly)s?"
            + "( ?(id|name|number|no))?)$"
    )]
    private static partial Regex Individual();

    [GeneratedRegex("^(gid|gen|geno|genotype|entry|variety|cultivar|germplasm|hybrid|taxon|isolate|ecotype)( ?(id|name|number|no|code))?$")]
    private static partial Regex Germplasm();

    [GeneratedRegex("^(marker|snp|locus|loci|rs|site)s?( ?(id|name))?$")]
    private static partial Regex Locus();

    [GeneratedRegex(
        "^((aa|nt|dna|rna|protein|peptide|nucleotide|amino acid|mutated|mutant|variant|full) ?)?seq(uence)?s?$"
            + "|^(genotype|haplotype|geno)s?$|^aas$"
    )]
    private static partial Regex Sequence();

    [GeneratedRegex("^(((aa|nt) ?)?(mut|mutant|mutation|substitution|variant)s?|hgvs( ?(p|pro|nt|c))?)$")]
    private static partial Regex Mutation();

    [GeneratedRegex(
        "^(chr|chrom|chromosome|pos|position|position (bp|cm)|bp|cm|c m|mb|lg|ref|alt|alleles|strand|maf|af|freq|frequency|call ?rate|qual"
            + "|assembly|center|(prot|assay|panel)lsid|qccode)$"
    )]
    private static partial Regex LocusAnnotation();

    [GeneratedRegex(
        "^(fid|pat|mat|sex|gender|pgm|(family|father|mother|sire|dam|plate|well|batch)( ?id)?|notes?|comments?|remarks?"
            + "|(nham|nmut) .+|n .*(substitutions|mutations)|indel|stop( readthrough)?)$"
    )]
    private static partial Regex IndividualAnnotation();

    [GeneratedRegex("^(rep|repl|replicate|replication|repeat|block|blk|plot)( ?(id|no|nr|number))?$")]
    private static partial Regex Replicate();

    [GeneratedRegex(
        "^(|x|n|nr|no|number|index|unnamed 0|(row|plot|obs|observation|record|order|rank|serial|pot|tube)( ?(id|no|nr|number|names?))?)$"
    )]
    private static partial Regex Counter();

    [GeneratedRegex("^(trait|variable|phenotype|pheno|measure|parameter|attribute|assay|key)s?( ?(name|id))?$|^name$")]
    private static partial Regex TraitName();

    [GeneratedRegex("^(env|environment|condition|medium|media)s?( ?(name|id))?$")]
    private static partial Regex EnvironmentName();

    [GeneratedRegex("^(year|season|site|loc|location|trial|experiment|treatment|trt|temperature|temp|dose|time|timepoint|day|week)$")]
    private static partial Regex Occasion();

    [GeneratedRegex("^(value|val|measurement|result|response|estimate|y)s?$")]
    private static partial Regex Value();

    [GeneratedRegex(
        "(^| )(phenotype|pheno|trait|status|case|control|affected|disease|treated|label|class|group|pop|population|cohort"
            + "|fitness|score|bin|qc)$"
    )]
    private static partial Regex Outcome();

    [GeneratedRegex(
        @"(^| )(se|sem|sd|std|stdev|stddev|stderr|err|error|var|variance|standard deviation|std dev|sigma|dy)$"
            + @"|^(se|sem|sd|stderr) |^sigma\d* "
    )]
    private static partial Regex Uncertainty();
}
