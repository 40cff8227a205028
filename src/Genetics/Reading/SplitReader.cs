using GenoPheno.Genetics.Reading.Text;
using GenoPheno.Genetics.Selection;

namespace GenoPheno.Genetics.Reading;

/// <summary>Reads a table with the columns <c>id</c> and <c>set</c>.</summary>
public static class SplitReader
{
    private static readonly Dictionary<string, SplitSet> Sets = new(StringComparer.OrdinalIgnoreCase)
    {
        ["train"] = SplitSet.Train,
        ["validation"] = SplitSet.Validation,
        ["test"] = SplitSet.Test,
    };

    /// <returns>The set of each of <paramref name="ids"/>.</returns>
    public static SplitSet[] Read(string path, IReadOnlyList<string> ids, ReadingHints hints, Action<string> warn)
    {
        var table = new Table(path, hints, warn);
        var header = table.Sample.Index().FirstOrDefault(row => row.Item.Cells.Contains("set", StringComparer.OrdinalIgnoreCase));
        var headings = new NameIndex(header.Item?.Cells ?? []);
        if (
            headings.Find("id") is not { } idColumn
            || headings.Find("set") is not { } setColumn
            || table.Sample.Take(header.Index).Any(row => Sets.ContainsKey(row.Cells[setColumn]))
        )
        {
            throw new InputException(table.Start, "a split needs a header with the columns id and set");
        }

        var (individuals, listed, sets) = (new NameIndex(ids), new UniqueNames("id"), new SplitSet[ids.Count]);
        foreach (var row in table.Rows(header.Index + 1))
        {
            var (id, word) = (row[idColumn].ToString(), row[setColumn].ToString());
            if (!Sets.TryGetValue(word, out var set))
            {
                throw new InputException(
                    row.Place with
                    {
                        Column = setColumn + 1,
                    },
                    $"unknown set {Wording.Quote(word)}; {Wording.Suggest(word, Sets.Keys)}"
                );
            }

            var individual = individuals.Find(id)
                ?? throw new InputException(row.Place, $"the genotypes have no individual {Wording.Quote(id)}");
            listed.Add(ids[individual], row.Place);
            sets[individual] = set;
        }

        if (Sets.FirstOrDefault(set => !sets.Contains(set.Value)).Key is { } empty)
        {
            throw new InputException(table.Start, $"no individual is in the {empty} set");
        }

        if (listed.Names.Count < ids.Count)
        {
            warn($"{path}: {ids.Count - listed.Names.Count:N0} of {ids.Count:N0} individuals are not listed, and are left out");
        }

        return sets;
    }
}
