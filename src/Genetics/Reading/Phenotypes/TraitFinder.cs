using GenoPheno.Genetics.Reading.Genotypes;
using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading.Phenotypes;

/// <summary>Tells which columns of a table are traits.</summary>
/// <param name="wanted">The columns that the user named, if any.</param>
internal sealed class TraitFinder(TableShape shape, IReadOnlyList<string> wanted, Action<string> warn)
{
    public int[] Find(bool holdsGenotypes)
    {
        var asked = new NameIndex(wanted);
        int[] named = [.. shape.Columns.Where(column => column != shape.IdColumn && asked.Has(shape.NameOf(column)))];
        var loci = holdsGenotypes ? Loci(named) : [.. SpeltOutSequence().Except(named)];
        int[] traits = [.. shape.ValueColumns.Except(loci).Where(IsNumeric).Union(named).Order()];
        if (traits.Length == 0 && holdsGenotypes && shape.Contents.Contains(ColumnContent.Fractions))
        {
            throw new InputException(
                shape.Table.Start,
                "traits cannot be told from genotype probabilities here; name the traits in data.environments, or the loci in data.loci"
            );
        }

        var others = shape
            .Columns.Except(loci)
            .Except(traits)
            .Where(column =>
                column != shape.IdColumn && shape.NameOf(column).Length > 0 && shape.Contents[column] != ColumnContent.Sequences
            )
            .ToList();
        if (others.Count > 0 && !holdsGenotypes)
        {
            warn(
                $"{shape.Table.Path}: not read as traits, being text or annotations that data.environments does not name: "
                    + Wording.List(others.Select(shape.NameOf))
            );
        }

        return traits;
    }

    // An empty column may fill up below the sample.
    private bool IsNumeric(int column) =>
        shape.Contents[column] == ColumnContent.Empty
        || (shape.Contents[column] != ColumnContent.Sequences && shape.Sampled(column).Any(cell => Cell.IsNumber(cell)));

    private List<int> Loci(int[] named)
    {
        if (new VariantColumn(shape, named, holdsTraits: true).Find(isExpected: false, _ => { }) is { } variants)
        {
            return [variants, .. SpeltOutSequence()];
        }

        var columns = new LocusColumns(shape, named, holdsTraits: true);
        var loci = columns.WithoutOutcomes(columns.Calls());
        return loci.Length == 0 || shape.Table.Hints.Loci is not null ? [.. loci] : LargestBlock(loci);
    }

    /// <summary>The columns that repeat a column of sequences, site by site.</summary>
    private List<int> SpeltOutSequence()
    {
        var calls = shape
            .ValueColumns.Where(column => shape.Contents[column] == ColumnContent.Calls && !wanted.Contains(shape.NameOf(column)))
            .ToList();
        return shape.ValueColumns.Any(column =>
            shape.Contents[column] == ColumnContent.Sequences && shape.Sampled(column).First().Length == calls.Count
        )
            ? calls
            : [];
    }

    /// <summary>
    /// Loci stand side by side. A column of 0 and 1 beyond a trait is a trait too, which as a locus would leak the answer.
    /// </summary>
    private List<int> LargestBlock(int[] columns)
    {
        var traits = shape.ValueColumns.Except(columns).ToList();
        var block = columns.GroupBy(column => ~traits.BinarySearch(column)).MaxBy(run => run.Count())!.ToList();
        var apart = columns.Except(block).ToList();
        if (apart.Count == 0)
        {
            return block;
        }

        var stems = apart.Append(block[0]).Select(column => ColumnNames.Stem(shape.NameOf(column))).Distinct().ToList();
        if (shape.HasHeader && apart.Count > 1 && stems is [not null])
        {
            throw new InputException(
                shape.Table.Start,
                $"{Wording.List(apart.Select(shape.NameOf))} are named like the loci, but stand apart from them as traits do; set data.loci"
            );
        }

        warn($"{shape.Table.Path}: read as traits, since they stand apart from the loci: {Wording.List(apart.Select(shape.NameOf))}");
        return block;
    }
}
