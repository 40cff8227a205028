using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Genotypes.Sites;

/// <summary>The sites of a model's training data. A few new individuals do not show all their alleles, and may show others.</summary>
internal sealed class TrainedSites
{
    private readonly ILookup<string, Locus> _loci;
    private readonly HashSet<(string Site, string Allele)> _untrained = [];

    /// <param name="loci">The model's, each with its mean over the training set.</param>
    public TrainedSites(IEnumerable<(string Name, Alleles? Alleles, float Mean)> loci, string? coding)
    {
        var named = loci.Where(locus => locus.Alleles is not null)
            .Select(locus => (Locus: new Locus(locus.Name, locus.Alleles!), locus.Mean))
            .ToList();
        _loci = named.ToLookup(each => each.Locus.Site, each => each.Locus, StringComparer.OrdinalIgnoreCase);
        HasOwnAlleles = named.DistinctBy(each => each.Locus.Alleles).Skip(1).Any() || named.Exists(each => each.Locus.IsIndicator);
        Pattern = SequencePattern.In(coding);
        Alphabet = Sites.Alphabet.Names.FirstOrDefault(name => name == SequencePattern.Without(coding));
        HasOwnAlleles |= Alphabet is not null;

        // An allele that only the test set had was in the file, but taught the model nothing.
        foreach (var (locus, mean) in named.Where(each => Math.Abs(each.Mean) == 1))
        {
            _untrained.Add((locus.Site, mean < 0 ? locus.Alleles.High : locus.Alleles.Low));
        }
    }

    /// <summary>Whether the alleles differ from site to site.</summary>
    public bool HasOwnAlleles { get; }

    public string? Alphabet { get; }

    public SequencePattern? Pattern { get; }

    public Locus[] LociOf(string site) => [.. _loci[site]];

    public bool Saw(string site, string allele) =>
        !_untrained.Contains((site, allele))
        && (
            Pattern?.Has(site, allele)
            ?? (!_loci.Contains(site) || _loci[site].Any(locus => locus.Alleles.Low == allele || locus.Alleles.High == allele))
        );
}
