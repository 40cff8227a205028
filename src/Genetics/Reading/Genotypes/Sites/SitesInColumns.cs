using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Genotypes.Sites;

/// <summary>
/// A file that has a row for each individual, and names the alleles of every call. It is read twice, since the last row may bring
/// a site a new allele.
/// </summary>
internal sealed class SitesInColumns(string format, string coding, IReadOnlyList<string> sites, IEnumerable<CallRow> rows, SiteCoder coder)
    : GenotypeSource
{
    private AlleleCounts[] Seen => field ??= Count();

    private List<(int Site, Locus Locus)> Loci => field ??= Settle();

    /// <summary>Most of a protein never varies in an assay.</summary>
    public bool DropsConstantSites { get; init; }

    /// <summary>The residues that a column of mutations starts from; empty for whole sequences.</summary>
    public IReadOnlyList<char> Reference { get; init; } = [];

    public override string Format => format;

    public override string Coding => coder.IsSequence ? new SequencePattern([.. Seen.Select(Residues)]).After(coding) : coding;

    public override bool RowsAreLoci => false;

    public override IReadOnlyList<string> ColumnNames => field ??= Loci.ConvertAll(each => each.Locus.Name);

    public override IReadOnlyList<Alleles> ColumnAlleles => field ??= Loci.ConvertAll(each => each.Locus.Alleles);

    public override void Read(GenotypeRowHandler handle)
    {
        var (loci, values) = (Loci, new float[Loci.Count]);
        foreach (var (id, calls, place) in rows)
        {
            for (var i = 0; i < values.Length; i++)
            {
                values[i] = loci[i].Locus.ValueOf(calls[loci[i].Site]);
            }

            handle(
                id,
                null,
                values.Length > 0 ? values : throw new InputException(place, "no site varies, so there is nothing to learn from"),
                place
            );
        }

        coder.Report();
    }

    private AlleleCounts[] Count()
    {
        AlleleCounts[] seen = [.. sites.Select(_ => new AlleleCounts())];
        foreach (var row in rows)
        {
            for (var site = 0; site < seen.Length; site++)
            {
                seen[site].Add(row.Calls[site]);
            }
        }

        return seen;
    }

    private List<(int, Locus)> Settle() =>
        [
            .. sites
                .Index()
                .Where(site => !DropsConstantSites || Seen[site.Index].Alleles.Count > 1)
                .SelectMany(site => coder.LociOf(site.Item, Seen[site.Index]).Select(locus => (site.Index, locus))),
        ];

    private string Residues(AlleleCounts seen, int site) =>
        string.Concat(seen.CommonestFirst.OrderBy(allele => allele[0] != Reference.ElementAtOrDefault(site)));
}
