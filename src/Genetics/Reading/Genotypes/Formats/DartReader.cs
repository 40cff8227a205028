using System.Text.RegularExpressions;
using GenoPheno.Genetics.Reading.Text;
using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Genotypes.Formats;

/// <summary>
/// A DArT report. In one row to a SNP, 0 and 1 are the homozygotes and 2 is the heterozygote. In two rows, each says whether an allele is
/// present. SilicoDArT has one such row.
/// </summary>
internal static partial class DartReader
{
    public static GenotypeSource? Open(Table table, ReadingContext context)
    {
        var headerRow = table.Sample.TakeWhile(row => row.Cells[0] == "*").Count();
        var header = table.Sample.ElementAtOrDefault(headerRow)?.Cells ?? [];
        var described = Array.FindLastIndex(header, Statistic().IsMatch) + 1;
        if (header is not ["AlleleID" or "CloneID" or "MarkerName", ..] || (described == 0 && headerRow == 0))
        {
            return null;
        }

        // The rows above the header have a star over each column that is no sample.
        var first = headerRow > 0 ? table.Sample[0].Cells.TakeWhile(cell => cell == "*").Count() : described;
        var (columns, snp) = (Grid.ColumnsFrom(first, table), Array.IndexOf(header, "SNP"));
        var grid = new Grid(table, headerRow + 1, columns, RowsAreLoci: true)
        {
            Names = table.Names("id", headerRow, columns),
            NameOf = row => row[0].ToString(),
        };
        Alleles? AllelesOf(RowReader row) =>
            snp >= 0 && Change().Match(row[snp].ToString()) is { Success: true } change
                ? new Alleles(change.Groups[1].Value, change.Groups[2].Value)
                : null;

        var body = table.Sample.Skip(headerRow + 1).ToList();
        var hasTwos = body.Exists(row => row.Cells.AsSpan(first).Contains("2"));
        var isInPairs =
            !hasTwos
            && body.Count > 1
            && body.Chunk(2)
                .All(pair =>
                    pair is not [var one, var other]
                    || (snp >= 0 && one.Cells[snp].Length == 0 && other.Cells[snp].Length > 0)
                    || Clone(one) == Clone(other)
                );
        var isPresence = isInPairs || (snp < 0 && !hasTwos && header[0] != "AlleleID");
        var rows = new GridSource("DArT", grid, CodingChoice.Fixed(isPresence ? "0/1" : "0/2/1", context))
        {
            AllelesOf = row => (AllelesOf(row), false),
        };
        return isInPairs ? new TwoRows(rows) : rows;
    }

    private static string Clone(SampleRow row) => row.Cells[0].Split('|')[0];

    [GeneratedRegex(
        "^(CallRate|RepAvg|Reproducibility|SnpPosition|OneRatio(Ref|Snp)?|Freq(HomRef|HomSnp|Hets)|PIC(Ref|Snp)?"
            + "|AvgPIC|AvgCount(Ref|Snp)|(Avg|StDev)ReadDepth|Qpmr)$"
    )]
    private static partial Regex Statistic();

    [GeneratedRegex("([ACGT])>([ACGT])")]
    private static partial Regex Change();

    private sealed class TwoRows(GridSource rows) : GenotypeSource
    {
        public override string Format => "DArT in two rows";

        public override string Coding => "presence of each allele";

        public override bool RowsAreLoci => true;

        public override IReadOnlyList<string>? ColumnNames => rows.ColumnNames;

        public override void Read(GenotypeRowHandler handle)
        {
            (float[] Values, Place Place)? reference = null;
            rows.Read(
                (name, alleles, present, place) =>
                {
                    if (reference is not var (values, _))
                    {
                        reference = (present.ToArray(), place);
                        return;
                    }

                    for (var i = 0; i < values.Length; i++)
                    {
                        values[i] = values[i] < 0 && present[i] < 0 ? float.NaN : (present[i] - values[i]) / 2;
                    }

                    handle(name, alleles, values, place);
                    reference = null;
                }
            );
            if (reference is var (_, last))
            {
                throw new InputException(last, "the report has two rows for each SNP, and this one lacks its second");
            }
        }
    }
}
