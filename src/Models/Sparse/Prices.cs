namespace GenoPheno.Models.Sparse;

/// <summary>
/// What a term must gain in n ln(SSE): 4 + 2 ln(possible terms of its order / (kept ones + 1)). The more of an order have been found,
/// the likelier the next is real; such a rule holds down the share of false finds (Abramovich et al. 2006, Ann. Statist. 34:584).
/// </summary>
internal sealed class Prices
{
    private const double Least = 4;

    private readonly double[] _byOrder;

    /// <param name="factor">Below 1, more terms get in, and more of them are false.</param>
    public Prices(double effectiveLoci, int maxOrder, Term[] kept, double factor)
    {
        _byOrder = new double[maxOrder + 1];
        var logPossible = 0.0;
        for (var order = 1; order <= maxOrder; order++)
        {
            // High orders of few loci are few, but no likelier for that.
            logPossible += Math.Log(Math.Max(1, (effectiveLoci - order + 1) / order));
            _byOrder[order] = factor * (Least + (2 * Math.Max(0, logPossible - Math.Log(kept.Count(term => term.Order == order) + 1))));
        }
    }

    public double Of(Term term) => _byOrder[term.Order];
}
