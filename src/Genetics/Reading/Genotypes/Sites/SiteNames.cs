using GenoPheno.Genetics.Storage;

namespace GenoPheno.Genetics.Reading.Genotypes.Sites;

/// <summary>Names the sites of a mapped file: by their id, or else CHROM:POS. A later site of that name and place adds :REF:ALT.</summary>
internal sealed class SiteNames(TrainedSites? trained)
{
    private readonly HashSet<string> _here = [];
    private string _position = "";

    public string Of(string id, string chromosome, string position, string reference, string alternative)
    {
        if (_position != $"{chromosome}:{position}")
        {
            _position = $"{chromosome}:{position}";
            _here.Clear();
        }

        var name = id is "." ? _position : id;
        var full = $"{name}:{reference}:{alternative}";

        // A new file need not have the sites of one position in the training data's order, nor all of them.
        var known = trained?.LociOf(name) is [{ IsIndicator: false, Alleles: { Low: [_, ..], High: [_, ..] } pair }] ? pair : null;
        var isAnother = id is "." && known is not null && alternative is not ("" or ".") && !alternative.Contains(',')
            && known != new Alleles(reference, alternative) && known != new Alleles(alternative, reference);
        return trained?.LociOf(full).Length > 0 || isAnother || !_here.Add(name) ? full : name;
    }
}
