using GenoPheno.Genetics.Reading.Genotypes.Sites;
using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading.Genotypes.Formats;

/// <summary>The markers of an R/qtl cross file.</summary>
internal static class CrossReader
{
    private const string Format = "R/qtl cross";

    public static GenotypeSource? Open(Table table, ReadingContext context, Action<string> warn)
    {
        if (CrossLayout.Of(table) is not { } found)
        {
            return null;
        }

        var (hints, holdsTraits) = (context.Hints, context.TraitColumns.ContainsKey(table.Path));
        var layout = found.WithIds(
            table,
            hints.GenotypeIds ?? (holdsTraits ? hints.PhenotypeIds : null),
            IdColumns.GenotypeKey,
            holdsTraits ? [] : [new KnownNames(context.KnownIds, context.KnownIdHeading)],
            _ => { }
        );
        var columns = Grid.ColumnsFrom(layout.IsRotated ? layout.MapLength : layout.Phenotypes, table);
        var (namingRow, namingColumn) = layout.IsRotated ? (layout.IdEntry, 0) : ((int?)0, layout.IdEntry);
        var grid = new Grid(table, layout.IsRotated ? layout.Phenotypes : layout.MapLength, columns, layout.IsRotated)
        {
            Names = namingRow is { } row ? table.Names(layout.IsRotated ? "id" : "locus", row, columns) : null,
            NameOf = line => namingColumn is { } column ? line[column].ToString() : null,
        };
        var source = Open(grid, context, warn);
        source.IdHeading = layout.SampledPhenotypes(table).FirstOrDefault(phenotype => phenotype.Entry == layout.IdEntry).Name;
        return source;
    }

    private static GenotypeSource Open(Grid grid, ReadingContext context, Action<string> warn)
    {
        var (sample, path) = (grid.Sample(), grid.Table.Path);
        if (AlphabetChoice.OfCalls(sample, context) is { } alphabet)
        {
            return grid.Spelt(Format, _ => alphabet, alphabet.Name, new SiteCoder(path, context.Trained, warn));
        }

        if (context.Hints.Coding is null)
        {
            RequireTwoParents(sample, grid.RowsAreLoci);
        }

        var coding = CodingChoice.OfCells(sample.Where(call => call.Text is not ("4" or "5")), grid.Table.DecimalMark, context, warn);
        return new GridSource(Format, grid, coding)
        {
            IsPartial = cell =>
                cell.StartsWith("not ", StringComparison.OrdinalIgnoreCase)
                || (coding.Name, cell) is ("A/H/B", "C" or "D") or ("1/2/3", "4" or "5"),
            ReportPartial = count =>
                warn($"{path}: {Wording.Count(count, "call")} of dominant markers, such as 'not BB', C or D, are read as missing"),
        };
    }

    /// <summary>
    /// A dominant marker has 4 with 3 alone, or D with B alone. Most markers of a cross of four parents have all four codes.
    /// </summary>
    private static void RequireTwoParents(List<(string Text, Place Place)> sample, bool rowsAreLoci)
    {
        var markers = sample.GroupBy(cell => rowsAreLoci ? cell.Place.Line : cell.Place.Column, cell => cell.Text).ToList();
        bool AreUsual(params string[] codes) =>
            2 * markers.Count(marker => codes.All(marker.Contains)) > markers.Count
            && 10 * sample.Count(cell => cell.Text == codes[^1]) > sample.Count(cell => codes.Contains(cell.Text));
        var doubt =
            AreUsual("1", "2", "3", "4")
                ? $"1 to 4 may be the calls AC, BC, AD and BD of a four-way cross; set data.coding to {Alphabet.FourWay}, or to 1/2/3"
            : AreUsual("A", "B", "C", "D")
                ? $"A to D may be the alleles of a four-way cross; set data.coding to {Alphabet.Letters}, or to A/H/B"
            : null;
        if (doubt is not null)
        {
            throw new InputException(sample[0].Place, $"{doubt} if it is an intercross with partial calls");
        }
    }
}
