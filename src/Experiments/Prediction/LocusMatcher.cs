using GenoPheno.Genetics;
using GenoPheno.Genetics.Reading;
using GenoPheno.Genetics.Reading.Genotypes;
using GenoPheno.Genetics.Reading.Genotypes.Formats;
using GenoPheno.Genetics.Storage;
using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Sweeps.Prediction;

/// <summary>Where a new file has one of a model's loci.</summary>
/// <param name="Sign">1, -1 where the file has the alleles the other way round, or NaN where it lacks the locus.</param>
internal readonly record struct LocusMatch(int Column, float Sign)
{
    public bool IsFound => !float.IsNaN(Sign);
}

/// <summary>Finds a model's loci and alleles in a new file.</summary>
internal sealed class LocusMatcher(ModelCard card, GenotypeImport import, GenotypeManifest manifest, Place file, Action<string> warn)
{
    private readonly bool _isRaw = import.Format == RawReader.Format;

    /// <param name="ignoresAlleles">Whether the file's first allele is the training data's first, whatever they are called.</param>
    public LocusMatch[] Match(bool ignoresAlleles)
    {
        var (columns, found) = (Columns(), ignoresAlleles ? null : import.Labels.Alleles);
        if (!ignoresAlleles && !columns.All(column => column is null))
        {
            RequireComparable(columns);
        }

        return
        [
            .. card.Loci.Zip(columns, (locus, column) =>
                column is { } index ? new LocusMatch(index, Sign(locus, index, found?[index])) : new(0, float.NaN)
            ),
        ];
    }

    // The name of a locus of a .raw ends in the allele that it counts, which changes with the sample.
    private (string Site, Alleles Alleles)? Counted(CardLocus locus) =>
        RawReader.Split(locus.Name) is { } split
        && (
            locus.Alleles is null
                ? _isRaw && card.Coding == "0/1/2" && split.Alleles.High.All(char.IsAsciiLetterUpper)
                : locus.Alleles == split.Alleles
        )
            ? split
            : null;

    private int?[] Columns()
    {
        var names = new NameIndex(manifest.Loci);
        var sites = _isRaw ? new NameIndex(manifest.Loci.Select(name => RawReader.Split(name)!.Value.Site)) : names;
        int?[] byName =
        [
            .. card.Loci.Select(locus =>
                names.Find(locus.Name) ?? sites.Find(locus.Name) ?? (Counted(locus) is var (site, _) ? sites.Find(site) : null)
            ),
        ];
        var isNumbered = manifest.Loci.SequenceEqual(GenotypeManifest.NumberedLoci(manifest.Loci.Count));
        var wasNumbered = card.Loci.All(locus => locus.Name == GenotypeManifest.NumberedLocus(locus.Position));
        if (import.HasLocusNames && (!wasNumbered || isNumbered || byName.Any(column => column is not null)))
        {
            return byName;
        }

        if (manifest.Loci.Count != card.DataLoci)
        {
            throw new InputException(
                file,
                $"it has {manifest.Loci.Count:N0} loci and the training data had {card.DataLoci:N0}, and without names on both sides they "
                    + "cannot be matched (see --set data.layout)"
            );
        }

        if (isNumbered != wasNumbered)
        {
            warn($"{file}: only one side names its loci, so they are matched by position");
        }

        return [.. card.Loci.Select(locus => (int?)locus.Position)];
    }

    private Alleles? Trained(CardLocus locus, int column) =>
        locus.Alleles ?? (_isRaw && RawReader.Split(manifest.Loci[column])!.Value.Site != locus.Name ? Counted(locus)?.Alleles : null);

    private void RequireComparable(int?[] columns)
    {
        var (locus, column) = card.Loci.Zip(columns).First(pair => pair.Second is not null);
        var (trained, found) = (Trained(locus, column!.Value), import.Labels.Alleles);
        if (trained is null && found is not null && !(_isRaw && manifest.Loci[column.Value] == locus.Name))
        {
            // REF before ALT is a convention, and so is one pair of letters throughout. The alphabet, locus by locus, is not.
            var rule = _isRaw ? "the counted allele had the higher" : "the first in the alphabet had the lower";
            var isConventional = import.Format is "VCF" or "BIMBAM" || import.Format.StartsWith("DArT", StringComparison.Ordinal);
            warn(
                !isConventional && (_isRaw || found.Where(pair => pair is { Low: not "", High: not "" }).Distinct().Skip(1).Any())
                    ? throw new InputException(
                        file,
                        "the training data named no alleles, so this file's cannot be matched; if at every locus "
                            + $"{rule} code, add --ignore-alleles"
                    )
                    : $"{file}: the training data named no alleles; their lower code is taken to be this file's first allele, "
                        + $"such as {found[0].Low}"
            );
        }
        else if (trained is not null && found is null)
        {
            var (code, allele) = trained.Low.Length > 0 ? ("lower", trained.Low) : ("higher", trained.High);
            warn(
                $"{file}: it names no alleles; its {code} code is taken to be the training data's, "
                    + $"such as {allele} at {Wording.Quote(locus.Name)}"
            );
        }
    }

    // An allele that a file never shows has no name in it. Where a .raw counts such a one, nothing says which the individuals have.
    private float Sign(CardLocus locus, int column, Alleles? found)
    {
        static bool Agree(Alleles one, Alleles other) =>
            (one.Low == other.Low || one.Low == "" || other.Low == "")
            && (one.High == other.High || one.High == "" || other.High == "")
            && (one.Low == "" || one.Low != other.High)
            && (one.High == "" || one.High != other.Low);
        return Trained(locus, column) is not { } trained || found is null || found == trained ? 1
            : found is ("", "") ? float.NaN
            : Agree(trained, found) ? 1
            : Agree(trained, new Alleles(found.High, found.Low)) ? -1
            : throw new InputException(
                file,
                $"the locus {Wording.Quote(locus.Name)} has the alleles {found.Low}/{found.High} here, "
                    + $"and had {trained.Low}/{trained.High} in "
                    + "training; if they are the same under other names, add --ignore-alleles"
            );
    }
}
