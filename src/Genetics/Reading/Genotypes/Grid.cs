using GenoPheno.Genetics.Reading.Genotypes.Sites;
using GenoPheno.Genetics.Reading.Text;
using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Genotypes;

/// <summary>The part of a table that has a genotype in each cell, all in one coding.</summary>
/// <param name="Columns">Those that hold genotypes.</param>
internal sealed record Grid(Table Table, int HeaderRows, int[] Columns, bool RowsAreLoci)
{
    /// <summary>The names of <see cref="Columns"/>.</summary>
    public IReadOnlyList<string>? Names { get; init; }

    public Func<RowReader, string?> NameOf { get; init; } = _ => null;

    public static int[] ColumnsFrom(int first, Table table) => [.. Enumerable.Range(first, table.Width - first)];

    public List<(string Text, Place Place)> Sample() =>
        [
            .. Table
                .Sample.Skip(HeaderRows)
                .SelectMany(row => Columns.Select(column => (row.Cells[column], new Place(Table.Path, row.Line, column + 1)))),
        ];

    /// <summary>For a grid whose sites each have their own alleles.</summary>
    public GenotypeSource Spelt(string format, Func<RowReader, Alphabet> alphabetOf, string coding, SiteCoder coder)
    {
        IEnumerable<CallRow> Rows()
        {
            var calls = new Call[Columns.Length];
            foreach (var row in Table.Rows(HeaderRows))
            {
                var (alphabet, place) = (alphabetOf(row), row.Place);
                for (var i = 0; i < calls.Length; i++)
                {
                    calls[i] = alphabet.Read(row[Columns[i]], place with { Column = Columns[i] + 1 });
                }

                yield return new(NameOf(row), calls, place);
            }
        }

        return RowsAreLoci
            ? new SitesInRows(format, coding, Names, Rows(), coder)
            : new SitesInColumns(format, coding, Names ?? GenotypeManifest.NumberedLoci(Columns.Length), Rows(), coder);
    }
}
