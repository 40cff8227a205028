namespace GenoPheno.Genetics.Reading.Text;

/// <summary>Finds the column that names a table's rows: by the user's word, by the other file's ids, or else by the table alone.</summary>
internal static class IdColumns
{
    public const string GenotypeKey = "data.genotype_ids";
    public const string PhenotypeKey = "data.phenotype_ids";

    /// <param name="candidates">The columns to weigh against <paramref name="known"/>, with their cells.</param>
    public static TableShape WithIds(
        this TableShape shape,
        string? hint,
        string key,
        IReadOnlyList<KnownNames> known,
        IEnumerable<(int Column, IReadOnlyList<string> Cells)> candidates,
        Action<string> warn
    )
    {
        if (hint is not null)
        {
            var named = hint == ReadingHints.NoIds ? default(int?) : shape.Named(hint, key);
            return shape with { IdColumn = named, RivalIds = named is null ? [] : Counters(shape) };
        }

        var (matched, rivals) = new IdChoice(shape.Table.Start, known, key, warn).Choose(
            known.Any(names => names.Names.Count > 0)
                ? candidates.Select(each => (each.Column, shape.Headings?[each.Column], each.Cells))
                : []
        );
        var chosen = matched ?? (shape.Headings is null ? WithoutHeader(shape, key) : ByHeader(shape, shape.Headings));
        return shape with { IdColumn = chosen, RivalIds = chosen is null ? [] : [.. rivals, .. Counters(shape)] };
    }

    private static int[] Counters(TableShape shape) =>
        [
            .. shape.Columns.Where(column =>
                shape.Contents[column] == ColumnContent.Numbers
                && (ColumnNames.IsCounter(shape.NameOf(column)) || ColumnNames.SuggestsIndividual(shape.NameOf(column)))
                && IdChoice.Counts(shape.Sampled(column))
            ),
        ];

    private static int? ByHeader(TableShape shape, IReadOnlyList<string> headings)
    {
        var (contents, width) = (shape.Contents, shape.Table.Width);

        // A trial's site is no locus, and a row counter beside real names is not the id.
        var named = shape
            .Columns.Where(column =>
                ColumnNames.IsIndividual(headings[column])
                || (ColumnNames.IsLocus(headings[column]) && (shape.RowsMayBeLoci && !IsGrouping(shape, column)))
            )
            .OrderBy(column =>
                (ColumnNames.IsCounter(headings[column]) && IdChoice.Counts(shape.Sampled(column)), contents[column] != ColumnContent.Text)
            );

        // Whole numbers that are all different cannot be genotypes.
        var beforeCalls = Enumerable
            .Range(0, Math.Clamp(width - 3, 0, contents[0] == ColumnContent.Text ? 0 : 2))
            .Where(column =>
                shape.RowsMayBeLoci
                && shape.CouldHoldIds(column)
                && shape.ValueColumns.Contains(column)
                && contents.Skip(column + 1).All(content => content <= ColumnContent.Fractions)
            );

        // An assay may hold a variant twice, or the wild type with no name.
        var mutants = shape.Columns.Where(column =>
            contents[column] == ColumnContent.Text
            && ColumnNames.IsMutation(headings[column])
            && shape.Cells(column).All(new HashSet<string> { "" }.Add)
        );
        int[] first = width > 1 && IsFirstColumn(shape, headings[0]) ? [0] : [];
        return named.Concat(beforeCalls).Concat(first).Concat(width > 1 ? mutants : []).Cast<int?>().FirstOrDefault();
    }

    private static bool IsFirstColumn(TableShape shape, string heading) =>
        shape.Contents[0] switch
        {
            ColumnContent.Empty => false,
            _ when heading.Length == 0 => true,
            ColumnContent.Text when ColumnNames.IsMutation(heading) => false,
            ColumnContent.Text => !shape.RowsMayBeLoci || !IsGrouping(shape, 0),
            ColumnContent.Residues => shape.Contents.Count(content => content is ColumnContent.Calls or ColumnContent.Fractions) > 4
                && !heading.Contains("seq", StringComparison.OrdinalIgnoreCase),
            _ => false,
        };

    private static bool IsGrouping(TableShape shape, int column) => 2 * shape.Sampled(column).Distinct().Count() < shape.Body.Count();

    private static int? WithoutHeader(TableShape shape, string key)
    {
        var cells = shape.Sampled(0).ToList();
        if (shape.Table.Width == 1 || shape.Contents[0] != ColumnContent.Numbers || !cells.TrueForAll(cell => cell.All(char.IsAsciiDigit)))
        {
            return shape.Table.Width > 1 && shape.Contents[0] is ColumnContent.Text or ColumnContent.Residues && IsNoSequence(shape)
                ? 0
                : null;
        }

        var isBesideGenotypes = shape.Contents.Skip(1).All(content => content <= ColumnContent.Fractions);
        return IdChoice.Counts(cells) ? 0
            : 2 * cells.Distinct().Count() < cells.Count ? null
            : isBesideGenotypes ? 0
            : cells.Distinct().Count() < cells.Count ? null
            : throw new InputException(
                shape.Table.Start,
                $"with no header, the first column may hold ids or values; set {key} to 1 or none"
            );
    }

    private static bool IsNoSequence(TableShape shape) => shape.Contents[0] == ColumnContent.Text || shape.Table.Width > 5;
}
