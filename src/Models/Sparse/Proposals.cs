namespace GenoPheno.Models.Sparse;

/// <summary>
/// Candidates one step from what is known: any locus, a large locus with any other, and a term with a locus added, dropped or swapped.
/// </summary>
internal sealed class Proposals(Calls calls, IProducts products, Linkage linkage, int maxOrder)
{
    private const int LargeLoci = 100;
    private const int PerParent = 8;
    private const int MostParentsAtOnce = 512;
    private const int MostScoresAtOnce = 1 << 21;

    /// <summary>Of a stand-in's variance, at least so much is taken to be new.</summary>
    private const double LeastNovelty = 0.02;

    public static int ParentsAtOnce(int loci) => Math.Clamp(MostScoresAtOnce / loci, 1, MostParentsAtOnce);

    public IEnumerable<Candidate> Scored(Term[] terms, Round round) =>
        terms.Zip(
            products.With(terms, round.Residual),
            (term, dot) => new Candidate(term, dot * dot / calls.TypicalSquares(term) / round.Variance)
        );

    public List<Candidate> After(Round round)
    {
        var sizes = round.Background.Select((effect, locus) => effect * effect * calls.Variance(locus)).ToArray();
        var large = Peaks(sizes).Take(LargeLoci).Select(locus => Term.Of(locus));
        var swaps = round.Terms.SelectMany(term => term.Loci.Select(locus => new Parent(term.Without(locus), locus))).ToList();
        var parents = round.Terms.Union(large).Where(term => term.Order < maxOrder).Select(term => new Parent(term, null)).Concat(swaps);

        var candidates = Scored([.. swaps.Select(swap => swap.Term).Where(term => term.Order > 0).Distinct()], round).ToList();
        foreach (var some in parents.Chunk(ParentsAtOnce(calls.Loci)))
        {
            var dots = products.WithLoci(Array.ConvertAll(some, parent => parent.Term), round.Residual);
            var families = calls.Workers.Map(some.Length, index => Children(some[index], dots[index], round));
            candidates.AddRange(families.SelectMany(children => children));
        }

        return candidates;
    }

    private IEnumerable<int> Peaks(double[] scores) =>
        linkage.Varying.Where(locus => scores[locus] > 0 && linkage.IsPeak(scores, locus)).OrderByDescending(locus => scores[locus]);

    private List<Candidate> Children(Parent parent, double[] dots, Round round)
    {
        var (scores, scale) = (new double[dots.Length], calls.TypicalSquares(parent.Term) * round.Variance);
        foreach (var locus in linkage.Varying)
        {
            if (locus != parent.Replaced && !parent.Term.Has(locus))
            {
                // The model already has the part of a stand-in that it shares with the kept term, so the rest counts for more.
                var shared = parent.Replaced is { } replaced ? linkage.Between(replaced, locus) : 0;
                var novelty = Math.Max(1 - (shared * shared), LeastNovelty);
                scores[locus] = dots[locus] * dots[locus] / (scale * calls.MeanSquares[locus] * novelty);
            }
        }

        var count = parent is { Term.Order: 0, Replaced: null } ? LargeLoci : PerParent;
        return [.. Peaks(scores).Take(count).Select(locus => new Candidate(parent.Term.With(locus), scores[locus]))];
    }

    /// <summary>A term to which a locus is to be added, perhaps in the place of another.</summary>
    private sealed record Parent(Term Term, int? Replaced);
}
