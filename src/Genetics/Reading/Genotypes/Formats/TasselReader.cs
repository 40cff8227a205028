using GenoPheno.Genetics.Reading.Text;

namespace GenoPheno.Genetics.Reading.Genotypes.Formats;

/// <summary>TASSEL's numeric format. Its header starts with &lt;Marker&gt;, but its rows are individuals.</summary>
internal static class TasselReader
{
    public static GenotypeSource? Open(Table table, ReadingContext context, Action<string> warn)
    {
        if (!table.Sample[0].Cells[0].Equals("<Marker>", StringComparison.OrdinalIgnoreCase) || table.Width < 2)
        {
            return null;
        }

        var columns = Grid.ColumnsFrom(1, table);
        var grid = new Grid(table, 1, columns, RowsAreLoci: false)
        {
            Names = table.Names("locus", 0, columns),
            NameOf = row => row[0].ToString(),
        };

        // Its own values are probabilities, whatever the training data's were.
        var coding = CodingChoice.OfCells(grid.Sample(), table.DecimalMark, new ReadingContext(context.Hints), warn);
        return new GridSource("TASSEL numeric", grid, coding) { SomeIds = [.. table.Sample.Skip(1).Select(row => row.Cells[0])] };
    }
}
