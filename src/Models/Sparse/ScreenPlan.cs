namespace GenoPheno.Models.Sparse;

/// <summary>One screen: of which order, among how many loci, and on how many individuals at most.</summary>
internal sealed record ScreenPlan(int Order, int Loci, int Individuals)
{
    /// <summary>Up to this order, loci are thinned until their sets are few enough. Above it, a screen is whole or is left out.</summary>
    private const int AlwaysScreened = 4;

    // A small panel could not tell one set among very many from chance, so it is spared the time.
    private const double SetsPerIndividual = 40_000;
    private const double MostSets = 1e9;

    /// <summary>Pure interactions of higher orders are rare, and get only this share of the sets.</summary>
    private const double HigherOrderShare = 0.1;

    private const int FirstLook = 2048;
    private const int CloseLook = 8192;

    /// <summary>In bits compared.</summary>
    public double Work => Screen.Sets(Loci, Order) * Individuals;

    /// <summary>Groups of screens, each of which is tried when the one before finds no more.</summary>
    public static List<ScreenPlan[]> Levels(int loci, int individuals, int maxOrder)
    {
        var affordable = Math.Min(MostSets, SetsPerIndividual * individuals);
        int LociFor(int order) =>
            Enumerable
                .Range(0, loci + 1)
                .TakeWhile(count => Screen.Sets(count, order) <= affordable * (order > AlwaysScreened ? HigherOrderShare : 1))
                .Last();
        ScreenPlan Plan(int order) => new(order, LociFor(order), Math.Min(FirstLook, individuals));

        var orders = Enumerable.Range(1, Math.Min(maxOrder, loci)).Skip(1);
        var plans = orders.Select(Plan).ToLookup(plan => plan.Order <= AlwaysScreened);
        ScreenPlan[][] levels =
        [
            [.. plans[true]],
            [.. plans[true].Where(_ => individuals > CloseLook).Select(plan => plan with { Individuals = CloseLook })],
            [.. plans[false].Where(plan => plan.Loci == loci)],
        ];
        return [.. levels.Where(level => level.Length > 0)];
    }
}
