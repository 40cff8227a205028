using GenoPheno.Genetics.Reading.Genotypes.Sites;
using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading.Genotypes.Formats;

/// <summary>Any other table: one with a genotype in each cell, or with a column of sequences or mutations.</summary>
internal sealed class TableReader
{
    private readonly ReadingContext _context;
    private readonly Action<string> _warn;
    private readonly TableShape _shape;
    private readonly int[]? _traits;

    private TableReader(Table table, ReadingContext context, Action<string> warn)
    {
        (_context, _warn, _traits) = (context, warn, context.TraitColumns.GetValueOrDefault(table.Path));
        var (shape, hints) = (new TableShape(table), context.Hints);
        var hint = hints.GenotypeIds ?? (_traits is not null && hints.PhenotypeIds != ReadingHints.NoIds ? hints.PhenotypeIds : null);
        var hasLociInRows =
            hints.Layout == ReadingHints.LociInRows || (shape.HasHeader && ColumnNames.IsLocus(shape.NameOf(0)) && shape.CouldHoldIds(0));
        _shape = shape.WithIds(
            hint ?? (shape.Headings is ["FID", "IID", ..] ? "2" : null),
            IdColumns.GenotypeKey,
            _traits is null && !hasLociInRows ? [new KnownNames(context.KnownIds, context.KnownIdHeading)] : [],
            PossibleIds(shape).Select(column => (column, (IReadOnlyList<string>)[.. shape.Sampled(column)])),
            _ => { }
        );
        if (_shape.IdColumn is { } id && _traits?.Contains(id) == true)
        {
            _shape = _shape with { IdColumn = null };
        }
    }

    public static GenotypeSource Open(Table table, ReadingContext context, Action<string> warn)
    {
        var reader = new TableReader(table, context, warn);
        var source = reader.Open();
        source.IdHeading = !source.RowsAreLoci && reader._shape.IdColumn is { } id ? reader._shape.NameOf(id) : null;
        return source;
    }

    /// <summary>The columns that could name the rows.</summary>
    public static IEnumerable<int> PossibleIds(TableShape shape) =>
        shape.Columns.Where(column =>
            (shape.HasHeader && ColumnNames.IsIndividual(shape.NameOf(column)))
            || (column == 0 && shape.NameOf(column).Length == 0)
            || shape.Contents[column] is ColumnContent.Sequences or ColumnContent.Residues
            || (shape.CouldHoldIds(column) && !ColumnNames.DescribesLocus(shape.NameOf(column)))
        );

    private GenotypeSource Open()
    {
        var (table, finder) = (_shape.Table, new LocusColumns(_shape, _traits ?? [], holdsTraits: _traits is not null));
        var (known, trained) = (new NameIndex(_context.KnownLoci), _context.Trained);
        bool IsTrained(string heading) => known.Has(heading) || trained?.LociOf(heading).Length > 0;
        int[] named =
            _context.KnownLoci.Count > 0 && _shape.HasHeader
                ? [.. _shape.ValueColumns.Where(column => IsTrained(_shape.NameOf(column)))]
                : [];
        var (whole, isAssay) = (new VariantColumn(_shape, _traits ?? [], holdsTraits: _traits is not null), trained?.Pattern is not null);
        if ((named.Length == 0 || isAssay) && whole.Find(isExpected: isAssay, _warn) is { } variants)
        {
            return VariantReader.Open(_shape, variants, _context, _warn);
        }

        var columns = named.Length > 0 ? named : finder.Calls();
        var rowsAreLoci = columns.Length > 0 && HasLociInRows(columns);
        if (named.Length == 0)
        {
            columns = rowsAreLoci ? columns : finder.WithoutOutcomes(columns);
            finder.RequireAlike(rowsAreLoci || !_shape.HasHeader ? [] : columns);
            ReportOthers(columns);
        }

        var grid = new Grid(table, _shape.HeaderRows, columns, rowsAreLoci)
        {
            Names = _shape.HasHeader
                ? UniqueNames.Of(rowsAreLoci ? "id" : "locus", columns.Select(column => (_shape.NameOf(column), _shape.PlaceOf(column))))
                : null,
            NameOf = row => _shape.IdColumn is { } id ? row[id].ToString() : null,
        };
        var sample = grid.Sample();
        return AlphabetChoice.OfCalls(sample, _context) is { } alphabet
            ? grid.Spelt("table", _ => alphabet, alphabet.Name, new SiteCoder(table.Path, trained, _warn))
            : new GridSource("table", grid, CodingChoice.OfCells(sample, table.DecimalMark, _context, _warn));
    }

    private void ReportOthers(int[] loci)
    {
        if (loci.Length == 0)
        {
            throw new InputException(
                _shape.Table.Start,
                "no column holds genotypes: 0/1, -1/1, 0/1/2, probabilities, letters, sequences or mutations; "
                    + "set data.loci to their columns, and data.coding if they are written otherwise"
            );
        }

        var others = _shape
            .Columns.Except(loci)
            .Except(_traits ?? [])
            .Where(column => column != _shape.IdColumn && _shape.NameOf(column).Length > 0)
            .ToList();
        if (others.Count > 0 && _context.Hints.Loci is null)
        {
            _warn($"{_shape.Table.Path}: not read as genotypes: {Wording.List(others.Select(_shape.NameOf))}; if any are, set data.loci");
        }
    }

    private bool HasLociInRows(int[] columns)
    {
        if (_context.Hints.Layout is { } declared)
        {
            return declared == ReadingHints.LociInRows;
        }

        var corner = _shape.IdColumn is { } id && _shape.HasHeader ? _shape.NameOf(id) : "";
        if (_traits is not null || ColumnNames.IsLocus(corner))
        {
            return _traits is null;
        }

        var (ids, loci) = (new NameIndex(_context.KnownIds), new NameIndex(_context.KnownLoci.Select(name => name.Split('=')[0])));
        List<string> columnNames = _shape.HasHeader ? [.. columns.Select(_shape.NameOf)] : [];
        List<string> rowNames = _shape.IdColumn is { } column ? [.. _shape.Sampled(column)] : [];
        static double Share(NameIndex known, List<string> names) => (double)names.Count(known.Has) / Math.Max(1, names.Count);

        // The evidence that individuals run across the table, and down it.
        var (across, down) = (Share(ids, columnNames) + Share(loci, rowNames), Share(ids, rowNames) + Share(loci, columnNames));
        if (across == 0 && down == 0 && !ColumnNames.IsIndividual(corner))
        {
            _warn($"{_shape.Table.Path}: taking each row as an individual; set data.layout: {ReadingHints.LociInRows} if rows are loci");
        }

        if (Math.Min(across, down) < 0.5 || _context.KnownIds.Count == 0)
        {
            return across > down;
        }

        // Both sides are numbered, and so both match. The one that accounts for all the phenotypes is the individuals'.
        bool Fits(List<string> names) => names.Count(ids.Has) >= 0.9 * Math.Max(names.Count, _context.KnownIds.Count);
        return ColumnNames.SuggestsIndividual(corner) ? false
            : Fits(columnNames) != Fits([.. _shape.Cells(_shape.IdColumn!.Value)]) ? Fits(columnNames)
            : throw new InputException(
                _shape.Table.Start,
                $"the phenotypes' ids match both its rows and its columns; set data.layout to {string.Join(" or ", ReadingHints.Layouts)}"
            );
    }
}
