namespace GenoPheno.Genetics.Reading.Text;

/// <summary>The evidence that one column holds a table's ids.</summary>
internal sealed class IdCandidate
{
    private const double NearlyAll = 0.9;

    /// <summary>More values than replicates or blocks have.</summary>
    private const int Many = 8;

    private readonly List<int> _copies;

    public IdCandidate(int column, string? heading, IReadOnlyList<string> cells, IReadOnlyList<KnownNames> known)
    {
        (Column, Heading, Cells) = (column, heading, cells);
        var (copies, index) = (cells.CountBy(cell => cell).ToList(), new NameIndex(cells.Distinct()));
        var hits = known.Select(names => (Count: names.Names.Distinct().Count(index.Has), names.Heading)).ToList();
        _copies = copies.ConvertAll(count => count.Value);
        Hits = hits.Select(each => each.Count).DefaultIfEmpty().Max();
        IsSameHeading = heading is [_, ..] && hits.Contains((Hits, heading));
        IsNamed = heading is not null && ColumnNames.SuggestsIndividual(heading);
        IsCounterByName = heading is not null && ColumnNames.IsCounter(heading);
        IsCounter = IdChoice.Counts(cells);
        IsText = 2 * cells.Count(cell => Cell.IsNumber(cell)) < cells.Count;
    }

    public int Column { get; }

    public string? Heading { get; }

    public IReadOnlyList<string> Cells { get; }

    /// <summary>How many of the other file's ids it has.</summary>
    public int Hits { get; }

    /// <summary>Whether the other file has them under the same heading.</summary>
    public bool IsSameHeading { get; }

    public bool IsNamed { get; }

    public bool IsCounterByName { get; }

    /// <summary>Whether it goes up by one from row to row.</summary>
    public bool IsCounter { get; }

    public bool IsText { get; }

    public string Name => Heading is [_, ..] ? Wording.Quote(Heading) : $"column {Column + 1}";

    public bool LabelsRows => IsNamed || IsCounter || IsCounterByName;

    public bool Repeats => _copies.Count < Cells.Count;

    public bool IsVaried => _copies.Count >= Many;

    public bool IsAllIds => Hits >= NearlyAll * _copies.Count;

    /// <summary>So it is even if it has only a few of the individuals: a trait does not take each of its values equally often.</summary>
    public bool IsPlainlyIds => IsAllIds && (IsNamed || IsText || (IsVaried && _copies.TrueForAll(count => count == _copies[0])));

    public bool MatchesLike(IdCandidate other) => Hits >= NearlyAll * other.Hits;

    /// <summary>Names do not match by chance, while a trait of whole numbers covers some of the ids, and repeats some.</summary>
    public bool RulesOut(IdCandidate other)
    {
        var isLikeTrait = other is { IsNamed: false, IsText: false, IsPlainlyIds: false, Repeats: true };
        return (IsText && !other.IsText && (MatchesLike(other) || IsNamed))
            || (isLikeTrait && !other.MatchesLike(this) && (IsNamed || IsSameHeading || !(IsCounter || IsCounterByName)))
            || (isLikeTrait && !other.IsAllIds && !Repeats && ColumnNames.IsIndividual(Heading ?? ""));
    }
}
