namespace GenoPheno.Genetics.Reading.Genotypes.Sites;

/// <summary>A file that has a row for each site, and names the alleles of every call.</summary>
internal sealed class SitesInRows(string format, string coding, IReadOnlyList<string>? ids, IEnumerable<CallRow> rows, SiteCoder coder)
    : GenotypeSource
{
    public override string Format => format;

    public override string Coding => coding;

    public override bool RowsAreLoci => true;

    public override IReadOnlyList<string>? ColumnNames => ids;

    public override void Read(GenotypeRowHandler handle)
    {
        foreach (var (index, (name, calls, place)) in rows.Index())
        {
            var seen = new AlleleCounts();
            Array.ForEach(calls, seen.Add);
            foreach (var locus in coder.LociOf(name ?? Storage.GenotypeManifest.NumberedLocus(index), seen))
            {
                handle(locus.Name, locus.Alleles, Array.ConvertAll(calls, locus.ValueOf), place);
            }
        }

        coder.Report();
    }
}
