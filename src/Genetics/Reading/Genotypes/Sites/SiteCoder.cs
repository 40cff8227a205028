namespace GenoPheno.Genetics.Reading.Genotypes.Sites;

/// <summary>Turns a file's sites into loci, as the training data had them if there were any, and tells what that took.</summary>
internal sealed class SiteCoder(string path, TrainedSites? trained, Action<string> warn)
{
    private readonly List<string> _divided = [];
    private readonly List<string> _unseen = [];

    /// <summary>In sequences, more than two alleles are the rule, and a new one is a new variant and no sign of the wrong file.</summary>
    public bool IsSequence { get; init; }

    /// <param name="alleles">The site's in this file, the low one first.</param>
    public Locus[] LociOf(string site, IReadOnlyList<string> alleles)
    {
        var known = trained?.LociOf(site) ?? [];
        var isAsTrained = known.Length > 0 && (IsSequence || known[0].IsIndicator || alleles.Count > 2);
        if (trained is not null && (isAsTrained || IsSequence))
        {
            _unseen.AddRange(alleles.Where(allele => allele.Length > 0 && !trained.Saw(site, allele)).Select(allele => $"{site}={allele}"));
        }
        else if (alleles.Count > 2 && !IsSequence)
        {
            _divided.Add(site);
        }

        return isAsTrained ? known : Locus.Of(site, alleles);
    }

    /// <summary>For alleles that come in no order of their own.</summary>
    public Locus[] LociOf(string site, AlleleCounts seen) =>
        LociOf(site, seen.Alleles is [var one] && Locus.AreInOrder("", one) ? ["", one] : [.. seen.Alleles.Order(StringComparer.Ordinal)]);

    public void Report()
    {
        if (_divided.Count > 0)
        {
            warn(
                $"{path}: more than two alleles, and so a locus for each, at {Wording.Count(_divided.Count, "site")}: "
                    + $"{Wording.List(_divided)}"
            );
        }

        if (_unseen.Count > 0)
        {
            warn(
                $"{path}: training never saw {Wording.Count(_unseen.Count, "allele")}, "
                    + $"whose effects are unknown: {Wording.List(_unseen, 20)}"
            );
        }
    }
}

/// <summary>The alleles that one site has shown.</summary>
internal sealed class AlleleCounts
{
    private readonly List<string> _alleles = [];
    private readonly List<int> _copies = [];

    public IReadOnlyList<string> Alleles => _alleles;

    public IEnumerable<string> CommonestFirst => _alleles.Zip(_copies).OrderByDescending(each => each.Second).Select(each => each.First);

    public void Add(Call call)
    {
        if (call is { First: { } first, Second: { } second } && call != Call.Heterozygote)
        {
            Add(first);
            Add(second);
        }
    }

    private void Add(string allele)
    {
        if (_alleles.IndexOf(allele) is >= 0 and var index)
        {
            _copies[index]++;
        }
        else
        {
            _alleles.Add(allele);
            _copies.Add(1);
        }
    }
}
