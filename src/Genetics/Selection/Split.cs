namespace GenoPheno.Genetics.Selection;

/// <summary>Stored by number.</summary>
public enum SplitSet : byte
{
    Unused = 0,
    Train = 1,
    Validation = 2,
    Test = 3,
}

/// <summary>
/// Which individuals train, validate and test. The first two are in a seeded order, so that taking the first n makes
/// smaller sets subsets of larger ones; the test set is in the order of the data.
/// </summary>
public sealed record Split(int[] Train, int[] Validation, int[] Test)
{
    public IEnumerable<int> NonTest => Train.Concat(Validation);

    /// <summary>15%, rounded: the test set's share of all, and the validation set's share of the rest.</summary>
    public static int HeldBack(int count) => (int)(((15L * count) + 50) / 100);

    public static int TrainingCount(int individuals)
    {
        var rest = individuals - HeldBack(individuals);
        return rest - HeldBack(rest);
    }

    public static Split BySeed(int individuals, long seed)
    {
        var order = Order(individuals, seed);
        var (train, test) = (TrainingCount(individuals), HeldBack(individuals));
        return new Split(order[..train], order[train..^test], [.. order[^test..].Order()]);
    }

    public static Split FromSets(SplitSet[] sets, long seed)
    {
        var members = Order(sets.Length, seed).ToLookup(individual => sets[individual]);
        return new Split([.. members[SplitSet.Train]], [.. members[SplitSet.Validation]], [.. members[SplitSet.Test].Order()]);
    }

    /// <summary>Leaves out the individuals that fail <paramref name="keep"/>.</summary>
    public Split Where(Func<int, bool> keep) => new([.. Train.Where(keep)], [.. Validation.Where(keep)], [.. Test.Where(keep)]);

    /// <summary>
    /// Keeps <paramref name="count"/> individuals to train and validate on, in the usual proportion where both sets allow.
    /// </summary>
    public Split WithVisible(int count)
    {
        var validation = Math.Min(Validation.Length, Math.Max(HeldBack(count), count - Train.Length));
        return new Split([.. Train.Take(count - validation)], Validation[..validation], Test);
    }

    private static int[] Order(int individuals, long seed) => new SeededRandom(seed, "split").Shuffled(Enumerable.Range(0, individuals));
}
