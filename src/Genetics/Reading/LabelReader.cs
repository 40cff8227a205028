using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading;

/// <summary>Reads a table that gives individuals a label, such as their fold or their group.</summary>
internal static class LabelReader
{
    private static readonly HashSet<string> NoLabel = new(["", "NA", "N/A", "NaN", "."], StringComparer.OrdinalIgnoreCase);

    /// <param name="column">The heading of the labels; that of the ids is <c>id</c>.</param>
    /// <returns>The label of each of <paramref name="ids"/>; null where it has none.</returns>
    public static string?[] Read(string path, string column, IReadOnlyList<string> ids, ReadingHints hints, Action<string> warn)
    {
        var table = new Table(path, hints, warn);
        var headings = table.Sample.Index().Select(row => (row.Index, Names: new NameIndex(row.Item.Cells)));
        var header = headings.FirstOrDefault(row => row.Names.Find("id") is not null);
        if (header.Names?.Find("id") is not { } idColumn || header.Names.Find(column) is not { } labelColumn)
        {
            throw new InputException(table.Start, $"expected a header with the columns id and {column}");
        }

        var (individuals, listed, labels) = (new NameIndex(ids), new UniqueNames("id"), new string?[ids.Count]);
        var strangers = new List<string>();
        foreach (var row in table.Rows(header.Index + 1))
        {
            var (id, label) = (row[idColumn].ToString(), row[labelColumn].ToString());
            if (individuals.Find(id) is { } individual)
            {
                listed.Add(ids[individual], row.Place);
                labels[individual] = NoLabel.Contains(label) ? null : Spelling(label);
            }
            else
            {
                strangers.Add(id);
            }
        }

        if (Array.TrueForAll(labels, label => label is null))
        {
            throw new InputException(
                table.Start,
                $"it gives no {column} to any individual of the genotypes, such as {Wording.Quote(ids[0])}"
            );
        }

        if (strangers.Count > 0)
        {
            warn(
                $"{path}: the genotypes lack {Wording.Count(strangers.Count, "of its ids", "of its ids")}: {Wording.List(strangers, most: 3)}"
            );
        }

        return labels;
    }

    /// <summary>One for all the ways of typing a label, which would otherwise divide a family without a word.</summary>
    private static string Spelling(string label) =>
        NameIndex.Loose(string.Join(' ', label.Split(default(char[]), StringSplitOptions.RemoveEmptyEntries))).ToUpperInvariant();
}
