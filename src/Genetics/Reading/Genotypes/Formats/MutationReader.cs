using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading.Genotypes.Formats;

/// <summary>
/// Spells a column of mutations out as sequences. What each mutation starts from gives as much of the reference as they need.
/// </summary>
internal sealed class MutationReader
{
    private const char Unknown = '.';

    private readonly List<char> _reference;
    private readonly HashSet<char> _residues = [];

    public MutationReader(TableShape shape, int column, ReadingContext context, Action<string> warn)
    {
        var (declared, trained) = (context.Hints.Reference, context.Trained?.Pattern);
        _reference = [.. declared?.ToUpperInvariant() ?? string.Concat(trained?.Sites.Select(site => site.FirstOrDefault(Unknown)) ?? [])];
        if (declared is null && trained is { IsWhole: true })
        {
            warn(
                $"{shape.Table.Path}: the mutations are taken to start from the training data's commonest residues; "
                    + "set data.reference if not"
            );
        }

        var unstated = new Dictionary<int, Place>();
        foreach (var row in shape.Table.Rows(shape.HeaderRows))
        {
            var place = row.Place with { Column = column + 1 };
            foreach (var (position, from, to) in Parse(row[column], place))
            {
                Note(position, from, place, isComplete: declared is not null);
                _residues.UnionWith([from, to]);
                unstated.TryAdd(position, place);
            }
        }

        if (unstated.FirstOrDefault(site => _reference[site.Key] == Unknown) is { Value.File: not null } lost)
        {
            throw new InputException(
                lost.Value,
                $"nothing says what site {lost.Key + 1} is without a mutation; set data.reference to the sequence"
            );
        }
    }

    public IReadOnlyList<char> Reference => _reference;

    public bool IsDna => _residues.Union(_reference).All("ACGTU-.".Contains);

    public string Sequence(ReadOnlySpan<char> cell, Place place)
    {
        var sequence = _reference.ToArray();
        Parse(cell, place).ForEach(mutation => sequence[mutation.Position] = mutation.To);
        return new string(sequence);
    }

    private static List<Mutation> Parse(ReadOnlySpan<char> cell, Place place) =>
        Mutations.Parse(cell.ToString()) is not { } mutations
            ? throw new InputException(
                place,
                $"{Wording.Quote(cell)} is neither WT nor substitutions such as A4W:Y5F, with sites counted from 1"
            )
        : mutations.DistinctBy(mutation => mutation.Position).Count() < mutations.Count
            ? throw new InputException(place, $"{Wording.Quote(cell)} changes one site twice")
        : mutations;

    private void Note(int position, char from, Place place, bool isComplete)
    {
        if (position >= _reference.Count)
        {
            _reference.AddRange(
                isComplete
                    ? throw new InputException(place, $"site {position + 1} lies beyond data.reference, which has {_reference.Count:N0}")
                    : Enumerable.Repeat(Unknown, position + 1 - _reference.Count)
            );
        }

        _reference[position] =
            _reference[position] == Unknown ? from
            : from == Unknown || from == _reference[position] ? _reference[position]
            : throw new InputException(
                place,
                $"site {position + 1} starts from {from} here, and from {_reference[position]} "
                    + $"{(isComplete ? "in data.reference" : "elsewhere")}; "
                    + "all mutations must refer to one sequence, counted from 1, which data.reference gives"
            );
    }
}
