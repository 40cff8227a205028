namespace GenoPheno.Genetics.Reading.Text;

/// <summary>Some of another file's ids, or names that may be.</summary>
/// <param name="Heading">What stands above them, if anything does.</param>
internal sealed record KnownNames(IReadOnlyList<string> Names, string? Heading = null);

/// <summary>
/// Weighs the columns that may hold a table's ids against the ids of the other file. Numbers match by chance, as 1 to 80 match 1 to 80
/// in any order, so where several columns match, the header or the user decides.
/// </summary>
/// <param name="key">The key with which the user does.</param>
internal sealed class IdChoice(Place table, IReadOnlyList<KnownNames> known, string key)
{
    private const double NearlyAll = 0.9;
    private const int FewestAlike = 8;

    private readonly List<Candidate> _candidates = [];

    /// <summary>The columns that match as well as the chosen one.</summary>
    public IReadOnlyList<int> Rivals { get; private set; } = [];

    public static bool Counts(IEnumerable<string> cells) =>
        cells.Zip(cells.Skip(1)).All(pair => long.TryParse(pair.First, out var a) && long.TryParse(pair.Second, out var b) && b == a + 1);

    public static bool AreNames(IEnumerable<string> cells) =>
        cells.All(cell => cell.All(char.IsAsciiDigit) || cell.EndsWith(".0", StringComparison.Ordinal) || !Cell.IsNumber(cell));

    /// <param name="heading">Null in a table with no header.</param>
    public void Consider(int column, string? heading, IReadOnlyList<string> cells)
    {
        var distinct = cells.Distinct().ToList();
        var index = new NameIndex(distinct);
        var (hits, source) = known.Select(names => (names.Names.Distinct().Count(index.Has), names)).DefaultIfEmpty().MaxBy(each => each.Item1);
        var isNamed = heading is not null && ColumnNames.SuggestsIndividual(heading);
        if (isNamed || hits > 2)
        {
            _candidates.Add(new Candidate(column, heading, cells, distinct.Count, hits, isNamed, heading is [_, ..] && heading == source?.Heading));
        }
    }

    /// <returns>Null where no column matches.</returns>
    public int? Choose(Action<string> warn)
    {
        var best = _candidates.Select(candidate => candidate.Hits).DefaultIfEmpty().Max();
        var matching = _candidates.FindAll(candidate => candidate.Hits > 0 && (2 * candidate.Hits >= best || candidate.IsReplicated));
        matching.RemoveAll(candidate => matching.Exists(other => other.RulesOut(candidate)));
        if (matching is [{ IsCounter: true, IsNamed: false, IsSameHeading: false } counter] && _candidates.Find(other => other.IsNamed) is { } named)
        {
            throw new InputException(
                table,
                $"{named.Name} should hold the ids, but only {counter.Name} matches the other file's, and it may just count the rows; "
                    + $"mend the ids, or set {key} to the right column"
            );
        }

        if (matching.Count == 0)
        {
            return null;
        }

        var chosen = ByHeader(matching);
        Rivals = [.. matching.Where(other => other != chosen && other.IsRowLabel).Select(other => other.Column)];
        if (!chosen.IsSameHeading && !ColumnNames.IsIndividual(chosen.Heading ?? "") && !chosen.IsText && chosen.Heading is [_, ..])
        {
            warn($"{table.File}: {chosen.Name} holds the other file's ids, and is taken as the id column; set {key} if it is not");
        }

        return chosen.Column;
    }

    private Candidate ByHeader(List<Candidate> matching)
    {
        // Columns that say the same need no choice.
        var rivals = matching.FindAll(candidate => candidate.IsNamed || candidate.IsSameHeading || !candidate.IsCounterByName);
        rivals = [.. (rivals.Count > 0 ? rivals : matching).OrderBy(each => (!each.IsSameHeading, !each.IsNamed))];
        rivals = rivals.FindAll(candidate => rivals.Find(other => other.Cells.SequenceEqual(candidate.Cells)) == candidate);
        var first = rivals[0];
        bool Contests(Candidate other) =>
            first.IsSameHeading ? first.IsCounter && other.IsNamed
            : first.IsNamed ? other.IsNamed || (first.IsCounter && other.Hits >= NearlyAll * first.Hits)
            : true;

        // An unnamed column has to match better than the counter that it displaces, or as well.
        var displaced = matching.Except(rivals).Where(other => !first.IsNamed && !first.IsReplicated && first.Hits < NearlyAll * other.Hits);
        return rivals.Skip(1).Where(Contests).Concat(displaced).ToList() is [_, ..] others
            ? throw new InputException(
                table,
                $"several columns match the other file's ids: {Wording.List(others.Prepend(first).Select(each => each.Name))}; set {key} to the right one"
            )
            : first;
    }

    /// <param name="Hits">How many of the other file's ids it has.</param>
    /// <param name="IsSameHeading">Whether the other file has them under the same heading.</param>
    private sealed record Candidate(
        int Column,
        string? Heading,
        IReadOnlyList<string> Cells,
        int Distinct,
        int Hits,
        bool IsNamed,
        bool IsSameHeading
    )
    {
        public string Name => Heading is [_, ..] ? Wording.Quote(Heading) : $"column {Column + 1}";

        public bool IsText { get; } = 2 * Cells.Count(cell => Cell.IsNumber(cell)) < Cells.Count;

        public bool IsCounter { get; } = Counts(Cells);

        public bool IsCounterByName => Heading is not null && ColumnNames.IsCounter(Heading);

        public bool IsRowLabel => IsNamed || IsCounter || IsCounterByName;

        /// <summary>A trial of a few of the individuals matches fewer ids than its row counter does.</summary>
        public bool IsReplicated =>
            Hits >= NearlyAll * Distinct
            && (IsNamed || IsText || (Distinct >= FewestAlike && Cells.CountBy(cell => cell).All(count => count.Value * Distinct == Cells.Count)));

        // Names do not match by chance, while a trait of whole numbers covers some of the ids, and repeats some.
        public bool RulesOut(Candidate other) =>
            (IsText && !other.IsText && (Hits >= NearlyAll * other.Hits || IsNamed))
            || (!IsCounterByName && !other.IsNamed && !other.IsReplicated && other.Distinct < other.Cells.Count && other.Hits < NearlyAll * Hits && (IsNamed || !IsCounter));
    }
}
