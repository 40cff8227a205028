using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading.Phenotypes;

/// <summary>Tells which columns of a table are traits.</summary>
/// <param name="wanted">The traits that the user named, if any.</param>
internal sealed class TraitFinder(Table table, TableShape shape, IReadOnlyList<string> wanted, Action<string> warn)
{
    public int[] Find(bool holdsGenotypes)
    {
        var asked = new NameIndex(wanted);
        bool IsNumeric(int column) =>
            shape.Contents[column] != ColumnContent.Sequences && shape.Body.Any(row => Cell.IsNumber(row.Cells[column]));
        bool IsWanted(int column) => asked.Find(shape.NameOf(column)) is not null;
        List<int> Holding(ColumnContent content) =>
            [.. shape.ValueColumns.Where(column => shape.Contents[column] == content && !IsWanted(column))];

        var (calls, fractions) = (Holding(ColumnContent.Calls), Holding(ColumnContent.Fractions));
        var loci =
            shape.SequenceColumn is { } sequence ? (calls.Count == shape.Body.First().Cells[sequence].Length ? calls : [])
            : !holdsGenotypes ? []
            : [.. calls, .. Holding(ColumnContent.Empty), .. fractions.Count > calls.Count ? fractions : []];
        if (shape.SequenceColumn is null && loci.Count > 0)
        {
            loci = LargestBlock(loci);
        }

        var named = Enumerable.Range(0, table.Width).Where(column => column != shape.IdColumn && IsWanted(column));
        var traits = shape
            .ValueColumns.Except(loci)
            .Where(column => IsNumeric(column) || shape.Contents[column] == ColumnContent.Empty)
            .Union(named)
            .Order()
            .ToArray();
        if (traits.Length == 0 && holdsGenotypes && fractions.Count > 0)
        {
            throw new InputException(
                table.Start,
                "traits cannot be told from genotype probabilities here; name the traits in data.environments"
            );
        }

        var others = Enumerable
            .Range(0, table.Width)
            .Except(loci)
            .Except(traits)
            .Where(column => column != shape.SequenceColumn && column != shape.IdColumn && shape.NameOf(column).Length > 0)
            .ToList();
        if (others.Count > 0 && !holdsGenotypes)
        {
            warn(
                $"{table.Path}: not read as traits, being text or annotations that data.environments does not name: {Wording.List(others.Select(shape.NameOf))}"
            );
        }

        return traits;
    }

    /// <summary>Loci stand side by side. A column of 0 and 1 beyond a trait is a trait too, which as a locus would leak the answer.</summary>
    private List<int> LargestBlock(List<int> columns)
    {
        var traits = shape.ValueColumns.Except(columns).ToList();
        var block = columns.GroupBy(column => traits.Count(trait => trait < column)).MaxBy(run => run.Count())!.ToList();
        if (block.Count < columns.Count)
        {
            warn(
                $"{table.Path}: read as traits, since they stand apart from the loci: {Wording.List(columns.Except(block).Select(shape.NameOf))}"
            );
        }

        return block;
    }
}
