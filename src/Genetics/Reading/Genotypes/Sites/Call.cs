namespace GenoPheno.Genetics.Reading.Genotypes.Sites;

/// <summary>An individual's two alleles at a site; a haploid has the same one twice. The default is no call.</summary>
internal readonly record struct Call(string? First, string? Second)
{
    /// <summary>H: one of each, whichever two the site has.</summary>
    public static Call Heterozygote { get; } = new("?", "?");
}

/// <summary>One row of a file that names its alleles: an individual's sites, or a site's individuals.</summary>
/// <param name="Calls">Valid until the next row is read.</param>
internal readonly record struct CallRow(string? Name, Call[] Calls, Place Place);
