namespace GenoPheno.Models.Sparse;

/// <summary>
/// What a term must gain in n ln(SSE): 4, and twice the logarithm of the odds against it. Those are the possible terms of its order over
/// the kept ones, a rule that holds down the share of false finds (Abramovich et al. 2006, Ann. Statist. 34:584). They shorten for a
/// locus that is in many kept terms, since interactions gather about a few loci.
/// </summary>
internal sealed class Prices
{
    private const double Least = 4;

    /// <summary>Half of the chance is spread evenly over the loci, and more while the kept terms hold as few as this.</summary>
    private const double FewMemberships = 10;

    private readonly double _effectiveLoci;
    private readonly double _factor;
    private readonly double[] _logOdds;
    private readonly HashSet<Term> _kept;
    private readonly Dictionary<int, int> _memberships;
    private readonly int _total;

    /// <param name="factor">Below 1, more terms get in, and more of them are false.</param>
    public Prices(double effectiveLoci, int maxOrder, Term[] kept, double factor)
    {
        (_effectiveLoci, _factor, _kept, _logOdds) = (effectiveLoci, factor, [.. kept], new double[maxOrder + 1]);
        (_memberships, _total) = (kept.SelectMany(term => term.Loci).CountBy(locus => locus).ToDictionary(), kept.Sum(term => term.Order));
        var logPossible = 0.0;
        for (var order = 1; order <= maxOrder; order++)
        {
            // High orders of few loci are few, but no likelier for that.
            logPossible += Math.Log(Math.Max(1, (effectiveLoci - order + 1) / order));
            _logOdds[order] = logPossible - Math.Log(kept.Count(term => term.Order == order) + 1);
        }
    }

    public double Of(Term term)
    {
        // A kept term does not vouch for itself.
        var own = _kept.Contains(term) ? 1 : 0;
        var others = _total - (own * term.Order);
        double Favour(int locus) =>
            (others + FewMemberships + (_effectiveLoci * (_memberships.GetValueOrDefault(locus) - own))) / ((2 * others) + FewMemberships);

        return _factor * (Least + (2 * Math.Max(0, _logOdds[term.Order] - term.Loci.Sum(locus => Math.Log(Favour(locus))))));
    }
}
