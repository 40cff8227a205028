namespace GenoPheno.Genetics.Selection;

/// <summary>Divides individuals between folds, and between training, validation and test, without ever dividing a group.</summary>
/// <param name="groups">By individual; null where each stands alone.</param>
internal sealed class Folds(int individuals, int[]? groups, long seed)
{
    /// <summary>The fold of an individual that takes no part.</summary>
    public const int None = 0;

    /// <summary>Each individual's fold, from 1. The largest groups are dealt first, each to the fold that has the fewest.</summary>
    public int[] Deal(int count)
    {
        var (folds, sizes) = (new int[individuals], new PriorityQueue<int, (int Size, int Fold)>());
        sizes.EnqueueRange(Enumerable.Range(1, count).Select(fold => (fold, (0, fold))));
        foreach (var members in Shuffled(Everybody, "folds").OrderByDescending(members => members.Length))
        {
            sizes.TryDequeue(out var fold, out var held);
            sizes.Enqueue(fold, (held.Size + members.Length, fold));
            Array.ForEach(members, individual => folds[individual] = fold);
        }

        return folds;
    }

    /// <summary>One fold is the test set, and validation comes from the rest.</summary>
    /// <param name="fold">Null tests nobody.</param>
    public SplitSet[] Sets(int[] folds, int? fold)
    {
        var sets = Array.ConvertAll(folds, own => own == None ? SplitSet.Unused : own == fold ? SplitSet.Test : SplitSet.Train);
        return HoldBack(sets, SplitSet.Validation, fold ?? None);
    }

    /// <summary>The usual split, as nearly as whole groups allow.</summary>
    public SplitSet[] Sets() => HoldBack(HoldBack([.. Everybody.Select(_ => SplitSet.Train)], SplitSet.Test, 0), SplitSet.Validation, 0);

    private IEnumerable<int> Everybody => Enumerable.Range(0, individuals);

    /// <summary>Moves at least one group out of the training set, and then each that brings the new set nearer to its share.</summary>
    private SplitSet[] HoldBack(SplitSet[] sets, SplitSet set, int fold)
    {
        var candidates = Shuffled(Everybody.Where(individual => sets[individual] == SplitSet.Train), $"{set} groups", fold);
        var (wanted, taken) = (Split.HeldBack(candidates.Sum(members => members.Length)), 0);
        void Take(int[] members)
        {
            Array.ForEach(members, individual => sets[individual] = set);
            taken += members.Length;
        }

        foreach (var members in candidates.Where(members => taken + (members.Length / 2.0) <= wanted))
        {
            Take(members);
        }

        // Large families beside a few lone individuals would leave it next to empty.
        if (2 * taken <= wanted && Array.FindAll(candidates, members => sets[members[0]] == SplitSet.Train) is [_, _, ..] left)
        {
            Take(left.MinBy(members => members.Length)!);
        }

        return sets;
    }

    private int[][] Shuffled(IEnumerable<int> some, string purpose, int index = 0) =>
        new SeededRandom(seed, purpose, index).Shuffled(
            some.GroupBy(individual => groups?[individual] ?? individual).Select(group => group.ToArray())
        );
}
