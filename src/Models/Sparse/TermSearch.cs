using GenoPheno.Genetics;

namespace GenoPheno.Models.Sparse;

/// <summary>
/// Finds the terms, on the training set alone. Each round gathers candidates by their correlation with the residual, from
/// <see cref="Proposals"/> and, when those run dry, from a <see cref="Screen"/>; then it selects among them and the kept terms exactly.
/// </summary>
internal sealed class TermSearch
{
    private const int MostRounds = 80;
    private const int RelaxedRounds = 3;

    // A round that gains less has found little that chance would not, and a large model has more chances.
    private const double LeastGain = 10;
    private const double LeastGainPerTerm = 0.25;

    /// <summary>So many of a screen's best are scored again on everybody, for each place among the candidates.</summary>
    private const int ScreenedPerPlace = 3;

    /// <summary>Where nearly all candidates are alike, looking further for an unlike one is in vain.</summary>
    private const int LooksPerPlace = 10;

    /// <summary>Stage 0 is the ridge term alone. In each later one, terms pay this share of their price.</summary>
    private static readonly double[] PriceFactors = [1, 0.75, 0.55, 0.4];

    private readonly Calls _calls;
    private readonly float[] _targets;
    private readonly int _maxOrder;
    private readonly Action<Round> _report;
    private readonly Linkage _linkage;
    private readonly Background _background;
    private readonly Proposals _proposals;
    private readonly SeededRandom _phases;
    private Round _round;

    public TermSearch(Calls calls, float[] targets, int maxOrder, long seed, Action<Round> report)
    {
        IProducts products = PackedProducts.Suits(calls) ? new PackedProducts(calls) : new DenseProducts(calls);
        (_calls, _targets, _maxOrder, _report, _phases) = (calls, targets, maxOrder, report, new SeededRandom(seed, "screens"));
        (_linkage, _background) = (new Linkage(calls), new Background(calls, products));
        _proposals = new Proposals(calls, products, _linkage, maxOrder);
        _background.Tune(targets, calls.Individuals);
        _round = Select([Term.Intercept], [], _ => 0);
    }

    private int Places => PlacesFor(_calls.Individuals);

    /// <summary>For candidates, in a round.</summary>
    public static int PlacesFor(int individuals) => Math.Clamp(individuals / 8, 60, 500);

    public static int MostTerms(int individuals) => Math.Clamp(individuals / 4, 1, 2000);

    /// <summary>Ever larger models. Each is searched for only when it is asked for.</summary>
    public IEnumerable<Round> Stages()
    {
        yield return _round;
        Converge();
        yield return _round;
        foreach (var factor in PriceFactors.Skip(1))
        {
            for (var round = 0; round < RelaxedRounds && Advance([], factor); round++) { }

            yield return _round;
        }
    }

    private void Converge()
    {
        var levels = new Queue<ScreenPlan[]>(ScreenPlan.Levels(_linkage.Varying.Length, _calls.Individuals, _maxOrder));
        var (screened, isStalled) = (Array.Empty<Term>(), false);
        for (var round = 0; round < MostRounds && !(isStalled && levels.Count == 0); round++)
        {
            // What a screen found stays on offer, since a weak term stands out more once the strong ones are in.
            screened = isStalled ? [.. levels.Peek().SelectMany(Screened)] : screened;
            var hasGained = Advance(screened, PriceFactors[0]);
            if (isStalled && !hasGained)
            {
                levels.Dequeue();
            }

            isStalled = !hasGained;
        }
    }

    private IEnumerable<Term> Screened(ScreenPlan plan)
    {
        var screen = new Screen(_calls, _linkage.Thinned(plan.Loci, _phases.NextDouble()), _round.Residual, plan.Individuals);
        return Shortlist(screen.Best(plan.Order), plan.Order >= 4 ? ScreenedPerPlace * Places : Places);
    }

    private IEnumerable<Term> Shortlist(IEnumerable<Term> ranked, int places) =>
        _linkage.Unlike(ranked.Take(LooksPerPlace * places)).Take(places);

    /// <returns>Whether the round gained enough to go on.</returns>
    private bool Advance(Term[] screened, double priceFactor)
    {
        var prices = new Prices(_linkage.EffectiveLoci, _maxOrder, _round.Terms, priceFactor);
        var ranked = _proposals
            .After(_round)
            .Concat(_proposals.Scored(screened, _round))
            .OrderByDescending(candidate => candidate.Score / prices.Of(candidate.Term))
            .Select(candidate => candidate.Term)
            .Except(_round.Terms)
            .ToLookup(term => term.Order == 1);

        // The ridge term hides most of a single locus from the residual, so those have places of their own.
        _round = Select(_round.Terms, [.. Shortlist(ranked[true], Places / 4), .. Shortlist(ranked[false], Places)], prices.Of);
        _report(_round);
        return _round.Gain > LeastGain + (LeastGainPerTerm * _round.Terms.Length);
    }

    private Round Select(Term[] kept, Term[] candidates, Func<Term, double> priceOf)
    {
        Term[] pool = [.. kept, .. candidates];
        var stepwise = new Stepwise(_background.Gram(pool, _targets), [.. pool.Select(priceOf)], _calls.Individuals, _calls.Workers);
        var gain = stepwise.Select(kept.Length, MostTerms(_calls.Individuals));
        var used = stepwise.Used;
        var (terms, effects) = (Array.ConvertAll(used, column => pool[column]), Array.ConvertAll(used, stepwise.Effect));

        var unexplained = _calls.Residual(_targets, terms, effects);
        var small = _background.Effects(unexplained);
        var residual = _calls.Residual(unexplained, _calls.Singles, small);
        _background.Tune(unexplained, _calls.Individuals - terms.Length);
        return new Round(terms, effects, Array.ConvertAll(used, stepwise.StandardError), small, residual, stepwise.Variance, gain);
    }
}
