using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Genotypes;

/// <summary>
/// PLINK puts the rarer allele first, so its order changes with the sample. Here a locus's alleles are -1 and 1 in alphabetical
/// order, as the letters of a table are.
/// </summary>
internal sealed class PlinkSource : GenotypeSource
{
    private const string Unseen = "0";

    /// <summary>By a call's two bits: both of the first allele, missing, one of each, both of the second.</summary>
    private static readonly float[] Calls = [-1, float.NaN, 0, 1];

    private readonly PlinkFiles _files;
    private readonly List<(string[] Cells, Place Place)> _loci;

    public PlinkSource(PlinkFiles files, ReadingHints hints, Action<string> warn)
    {
        (_files, _loci, ColumnNames) = (
            files,
            PlinkFiles.Rows(files.Bim, hints, warn),
            PlinkFiles.Ids(PlinkFiles.Rows(files.Fam, hints, warn))
        );
        DataLimits.Check(ColumnNames.Count, _loci.Count, new Place(files.Bed));
        if (DataFile.Head(files.Bed, 3) is not [_, _, 1])
        {
            throw new InputException(
                new Place(files.Bed),
                "this .bed is damaged, or has a row for each individual; rewrite it with `plink --make-bed`"
            );
        }
    }

    public override string Format => GenotypeImport.Plink;

    public override string Coding => "alleles in alphabetical order";

    public override bool RowsAreLoci => true;

    public override IReadOnlyList<string> ColumnNames { get; }

    public override void Read(GenotypeRowHandler handle)
    {
        using var bed = new RecordReader(_files.Bed, skipped: 3);
        var (bytes, values) = (new byte[(ColumnNames.Count + 3) / 4], new float[ColumnNames.Count]);
        var expected = $"the {_loci.Count:N0} loci of its .bim and the {values.Length:N0} individuals of its .fam";
        foreach (var (cells, place) in _loci)
        {
            bed.Fill(bytes, new Place(_files.Bed), expected);
            var (first, second) = (
                cells[4] == Unseen ? "" : cells[4].ToUpperInvariant(),
                cells[5] == Unseen ? "" : cells[5].ToUpperInvariant()
            );

            // An A or a 1 whose partner was never seen comes first all the same.
            var isInOrder = first.Length == 0 ? second is not ("A" or "1") : string.CompareOrdinal(first, second) <= 0;
            for (var i = 0; i < values.Length; i++)
            {
                values[i] = (isInOrder ? 1 : -1) * Calls[(bytes[i / 4] >> (2 * (i % 4))) & 3];
            }

            handle(
                cells[1] == "." ? $"{cells[0]}:{cells[3]}" : cells[1],
                isInOrder ? new Alleles(first, second) : new Alleles(second, first),
                values,
                place
            );
        }

        bed.RequireEnd(expected);
    }
}
