using GenoPheno.Genetics.Reading.Genotypes.Sites;
using GenoPheno.Genetics.Reading.Text;
using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Genotypes.Formats;

/// <summary>
/// PLINK puts the rarer allele first, so its order changes with the sample. Here a locus's alleles are -1 and 1 in alphabetical
/// order, as the letters of a table are.
/// </summary>
internal sealed class PlinkSource : GenotypeSource
{
    private const int BimColumns = 6;

    /// <summary>By a call's two bits: both of the first allele, missing, one of each, both of the second.</summary>
    private static readonly float[] Calls = [-1, float.NaN, 0, 1];

    private readonly PlinkFiles _files;
    private readonly List<(string[] Cells, Place Place)> _loci;
    private readonly SiteNames _names;

    public PlinkSource(PlinkFiles files, ReadingContext context, Action<string> warn)
    {
        (_files, _names) = (files, new SiteNames(context.Trained));
        _loci = [.. Words.Rows(files.Bim, BimColumns, context.Hints, warn)];
        ColumnNames = Pedigree.Ids(Pedigree.Rows(files.Fam, context.Hints, warn));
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

    public override string Coding => Locus.Alphabetical;

    public override bool RowsAreLoci => true;

    public override IReadOnlyList<string> ColumnNames { get; }

    /// <summary>PLINK writes 0 for an allele that it never saw.</summary>
    public static string Allele(string cell) => cell == "0" ? "" : cell.ToUpperInvariant();

    public static string Name(SiteNames names, string id, string chromosome, string position, (string One, string Other) alleles) =>
        Locus.AreInOrder(alleles.One, alleles.Other)
            ? names.Of(id, chromosome, position, alleles.One, alleles.Other)
            : names.Of(id, chromosome, position, alleles.Other, alleles.One);

    public override void Read(GenotypeRowHandler handle)
    {
        using var bed = new RecordReader(_files.Bed, skipped: 3);
        var (bytes, values) = (new byte[(ColumnNames.Count + 3) / 4], new float[ColumnNames.Count]);
        var expected = $"the {_loci.Count:N0} loci of its .bim and the {values.Length:N0} individuals of its .fam";
        foreach (var (cells, place) in _loci)
        {
            bed.Fill(bytes, new Place(_files.Bed), expected);
            var (first, second) = (Allele(cells[4]), Allele(cells[5]));
            var isInOrder = Locus.AreInOrder(first, second);
            for (var i = 0; i < values.Length; i++)
            {
                values[i] = (isInOrder ? 1 : -1) * Calls[(bytes[i / 4] >> (2 * (i % 4))) & 3];
            }

            handle(
                Name(_names, cells[1], cells[0], cells[3], (first, second)),
                isInOrder ? new Alleles(first, second) : new Alleles(second, first),
                values,
                place
            );
        }

        bed.RequireEnd(expected);
    }
}
