namespace GenoPheno.Genetics.Reading.Text;

/// <summary>Some of another file's ids, or names that may be.</summary>
/// <param name="Heading">What stands above them, if anything does.</param>
internal sealed record KnownNames(IReadOnlyList<string> Names, string? Heading = null)
{
    /// <summary>All of them, at the cost of reading the file; null where <see cref="Names"/> are all.</summary>
    public IEnumerable<string>? Whole { get; init; }
}

/// <summary>
/// Weighs the columns that may hold a table's ids against the ids of the other file. Numbers match by chance, as 1 to 80 match 1 to 80
/// in any order, so where several columns match, the header or the user decides.
/// </summary>
/// <param name="key">The key with which the user does.</param>
internal sealed class IdChoice(Place table, IReadOnlyList<KnownNames> known, string key, Action<string> warn)
{
    public static bool Counts(IEnumerable<string> cells) =>
        cells.Zip(cells.Skip(1)).All(pair => long.TryParse(pair.First, out var a) && long.TryParse(pair.Second, out var b) && b == a + 1);

    public static bool AreNames(IEnumerable<string> cells) =>
        cells.All(cell => cell.All(char.IsAsciiDigit) || cell.EndsWith(".0", StringComparison.Ordinal) || !Cell.IsNumber(cell));

    /// <param name="columns">Each with its heading, or null in a table that has no header.</param>
    /// <returns>Null where no column matches; and the other columns that match and only label the rows.</returns>
    public (int? Chosen, int[] Rivals) Choose(IEnumerable<(int Column, string? Heading, IReadOnlyList<string> Cells)> columns)
    {
        var all = columns.ToList();
        var candidates = all.ConvertAll(each => new IdCandidate(each.Column, each.Heading, each.Cells, known));

        // A few ids cannot tell a row counter from the true column.
        if (candidates.Count(each => !each.IsText) > 1 && candidates.Exists(each => each is { IsCounter: true, IsSameHeading: false }))
        {
            List<KnownNames> whole = [.. known.Select(names => names with { Names = names.Whole?.ToList() ?? names.Names })];
            candidates = all.ConvertAll(each => new IdCandidate(each.Column, each.Heading, each.Cells, whole));
        }

        candidates.RemoveAll(candidate => !candidate.IsNamed && candidate.Hits <= 2);
        var best = candidates.Select(candidate => candidate.Hits).DefaultIfEmpty().Max();
        var matching = candidates.FindAll(candidate => candidate.Hits > 0 && (2 * candidate.Hits >= best || candidate.IsPlainlyIds));
        matching = matching.FindAll(candidate => !matching.Exists(other => other != candidate && other.RulesOut(candidate)));
        if (matching.Count == 0)
        {
            return (null, []);
        }

        var chosen = ByHeader(matching);
        if (chosen is { IsCounter: true, IsNamed: false, IsSameHeading: false })
        {
            RequireNoBetter(chosen, candidates);
        }

        if (chosen is { IsSameHeading: false, IsText: false, Heading: { } heading } && !ColumnNames.IsIndividual(heading))
        {
            warn($"{table.File}: {chosen.Name} holds the other file's ids, and is taken as the id column; set {key} if it is not");
        }

        return (chosen.Column, [.. matching.Where(other => other != chosen && other.LabelsRows).Select(other => other.Column)]);
    }

    private IdCandidate ByHeader(List<IdCandidate> matching)
    {
        var rivals = matching.TrueForAll(each => each.IsCounterByName) ? matching : matching.FindAll(each => !each.IsCounterByName);
        var first = rivals.MinBy(each => (!each.IsSameHeading, !each.IsNamed))!;

        // A column that counts the rows is doubted whatever it is called. One with no telling name must match as well as any counter.
        bool Contests(IdCandidate other) =>
            !rivals.Contains(other)
                ? !first.IsNamed && !first.IsSameHeading && !first.IsPlainlyIds && (first.Repeats || !first.MatchesLike(other))
                : first.IsCounter && (other.IsNamed || other.MatchesLike(first))
                    || (!first.IsSameHeading && (!first.IsNamed || other.IsNamed));

        // Columns that say the same need no choice.
        return matching.FindAll(other => !other.Cells.SequenceEqual(first.Cells) && Contests(other)) is [_, ..] others
            ? throw new InputException(
                table,
                $"several columns match the other file's ids: {Wording.List(others.Prepend(first).Select(each => each.Name))}; "
                    + $"set {key} to the right one"
            )
            : first;
    }

    /// <summary>A row counter matches more ids than the true column of a trial that has only some of the individuals.</summary>
    private void RequireNoBetter(IdCandidate counter, List<IdCandidate> candidates)
    {
        bool IsBetter(IdCandidate other) =>
            !other.Cells.SequenceEqual(counter.Cells) && (other.IsNamed || (other.IsAllIds && other.IsVaried));
        if (candidates.Find(IsBetter) is { } better)
        {
            throw new InputException(
                table,
                $"{counter.Name} matches the other file's ids best, but may just count the rows, and {better.Name} may be meant; "
                    + $"set {key} to the right column"
            );
        }
    }
}
