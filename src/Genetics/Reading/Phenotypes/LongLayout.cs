using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading.Phenotypes;

/// <summary>A table in which one column names the trait and another holds its value.</summary>
internal sealed record LongLayout(int TraitColumn, int ValueColumn)
{
    /// <returns>Null for a table with a column for each trait, in which repeated ids are replicates.</returns>
    public static LongLayout? Of(TableShape shape, IReadOnlyList<string> ids, IReadOnlyList<string> wanted, Action<string> warn)
    {
        var (hints, individuals) = (shape.Table.Hints, ids.Distinct().Count());
        var factors = shape
            .Columns.Where(column =>
                column != shape.IdColumn && !ColumnNames.DescribesIndividual(shape.NameOf(column)) && IsFactor(shape, column)
            )
            .Select(column => new Factor(column, shape.NameOf(column), [.. shape.Cells(column)]))
            .ToList();
        int Combinations(params IEnumerable<string>[] columns) =>
            columns.Aggregate(ids.AsEnumerable(), (rows, cells) => rows.Zip(cells, (row, cell) => $"{row}\n{cell}")).Distinct().Count();

        // These tell an individual's rows apart, and take few values.
        var splitting = factors.FindAll(factor => 2 * factor.Levels <= ids.Count && Combinations(factor.Cells) > individuals);
        var areReplicates =
            individuals < ids.Count
            && shape.Columns.Any(column =>
                ColumnNames.IsReplicate(shape.NameOf(column))
                && !ColumnNames.IsCounter(shape.NameOf(column))
                && Combinations(shape.Cells(column)) == ids.Count
            );

        // The key may be meant for another of the sweep's files.
        var isAnswered =
            hints.TraitColumn is not null && (individuals < ids.Count || new NameIndex(shape.Headings ?? []).Has(hints.TraitColumn));
        var chosen =
            hints.TraitColumn == ReadingHints.NoIds ? null
            : isAnswered ? shape.Named(hints.TraitColumn!, "data.trait_column")
            : Weigh(shape, factors, areReplicates ? [] : splitting, wanted);
        var layout = chosen is { } column ? new LongLayout(column, FindValues(shape, column)) : null;
        IEnumerable<string>[] named = chosen is null ? [] : [shape.Cells(chosen.Value)];
        var averaged = splitting.FindAll(factor =>
            factor.Column != chosen && factor.Column != layout?.ValueColumn && Combinations([.. named, factor.Cells]) > Combinations(named)
        );
        if (averaged.Count > 0)
        {
            warn(
                $"{shape.Table.Path}: values are averaged over {Wording.List(averaged.Select(factor => factor.Name))}; "
                    + "for a trait of each, set data.trait_column"
            );
        }

        return layout;
    }

    private static bool IsFactor(TableShape shape, int column) =>
        shape.Contents[column] is ColumnContent.Text or ColumnContent.Letters
        || ColumnNames.IsOccasion(shape.NameOf(column))
        || ColumnNames.NamesEnvironments(shape.NameOf(column))
        || (ColumnNames.NamesTraits(shape.NameOf(column)) && HasValues(shape));

    private static bool HasValues(TableShape shape) => shape.Headings?.Contains("value", StringComparer.OrdinalIgnoreCase) ?? false;

    private static int? Weigh(TableShape shape, List<Factor> factors, List<Factor> splitting, IReadOnlyList<string> wanted)
    {
        var headings = new NameIndex(shape.Columns.Select(shape.NameOf));
        var hasValues = HasValues(shape);
        var byLevel = factors.FindAll(factor =>
            wanted.Any(name => !headings.Has(name) && factor.Cells.Contains(name, StringComparer.OrdinalIgnoreCase))
        );
        var byName = factors.FindAll(factor =>
            ColumnNames.NamesTraits(factor.Name)
            && (splitting.Contains(factor) || (hasValues && factor.Levels > 1 && 2 * factor.Levels <= factor.Cells.Count))
        );
        if ((byLevel.Count > 0 ? byLevel : byName) is [var one])
        {
            return one.Column;
        }

        var isAsked = shape.Table.Hints.ValueColumn is not null;
        var candidates = splitting.Union(byLevel).Union(byName).ToList();
        return candidates.Count == 0 || (!isAsked && byName.Count == 0 && wanted.Count > 0 && wanted.All(headings.Has)) ? null
            : candidates is [var only] && (isAsked || ColumnNames.NamesEnvironments(only.Name)) ? only.Column
            : throw new InputException(
                shape.Table.Start,
                "its ids repeat, and an individual's rows differ in "
                    + $"{Wording.List(candidates.Select(factor => Wording.Quote(factor.Name)))}; "
                    + "set data.trait_column to the column that names the traits, or to none if the rows are replicates to average"
            );
    }

    private static int FindValues(TableShape shape, int traitColumn)
    {
        if (shape.Table.Hints.ValueColumn is { } hint)
        {
            return shape.Named(hint, "data.value_column");
        }

        var others = shape.ValueColumns.Where(column => column != traitColumn).ToList();
        var named = others.FindAll(column => ColumnNames.IsValue(shape.NameOf(column)));
        var numeric = others.FindAll(column =>
            !IsFactor(shape, column) && shape.Contents[column] != ColumnContent.Empty && !ColumnNames.IsUncertainty(shape.NameOf(column))
        );
        return (named.Count > 0 ? named : numeric) is [var one]
            ? one
            : throw new InputException(
                shape.Table.Start,
                $"{Wording.Quote(shape.NameOf(traitColumn))} names the traits, and their values may be in any of "
                    + $"{Wording.List((numeric.Count > 1 ? numeric : others).Select(column => Wording.Quote(shape.NameOf(column))))}; "
                    + "set data.value_column, or data.trait_column to none if the rows are replicates to average"
            );
    }

    private sealed record Factor(int Column, string Name, List<string> Cells)
    {
        public int Levels { get; } = Cells.Distinct().Count();
    }
}
