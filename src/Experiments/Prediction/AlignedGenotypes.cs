using GenoPheno.Genetics;
using GenoPheno.Genetics.Reading;
using GenoPheno.Genetics.Storage;
using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Sweeps.Prediction;

/// <summary>New genotypes as a model saw its own: its loci in its order, its alleles' signs, and its means for what is missing.</summary>
internal sealed class AlignedGenotypes : IGenotypes
{
    private const double MostMissing = 0.2;

    private readonly GenotypeMatrix _matrix;
    private readonly int[] _columns;
    private readonly float[] _means;

    /// <summary>By locus: 1, -1 where the file has the alleles the other way round, or NaN where it lacks the locus.</summary>
    private readonly float[] _signs;

    /// <param name="alleles">The file's, by locus; null where it names none, or they are to be ignored.</param>
    public AlignedGenotypes(
        GenotypeMatrix matrix,
        IReadOnlyList<Alleles>? alleles,
        ModelCard card,
        bool hasNames,
        Place file,
        Action<string> warn
    )
    {
        var manifest = matrix.Manifest;
        var columns = Match(card, manifest, hasNames, file, warn);
        var missing = card.Loci.Where((_, locus) => columns[locus] is null).Select(locus => locus.Name).ToList();
        if (missing.Count > 0)
        {
            var lack = $"it lacks {missing.Count:N0} of the model's {card.Loci.Count:N0} loci: {Wording.List(missing, most: 20)}";
            warn(
                missing.Count <= MostMissing * card.Loci.Count
                    ? $"{file}: {lack}; they take their training means"
                    : throw new InputException(file, $"{lack}; its own are named like {Wording.Quote(manifest.Loci[0])}")
            );
        }

        (_matrix, _columns, _means) = (
            matrix,
            Array.ConvertAll(columns, column => column ?? 0),
            [.. card.Loci.Select(locus => locus.Mean)]
        );
        _signs = [.. card.Loci.Zip(columns, (locus, column) => column is { } found ? Sign(locus, alleles?[found], file) : float.NaN)];
    }

    public int Individuals => _matrix.Manifest.Individuals;

    public int Loci => _columns.Length;

    public void Read(int individual, Span<float> genotype)
    {
        _matrix.Read(individual, _columns, genotype);
        for (var locus = 0; locus < Loci; locus++)
        {
            genotype[locus] = genotype[locus] * _signs[locus] is var value && float.IsNaN(value) ? _means[locus] : value;
        }
    }

    private static int?[] Match(ModelCard card, GenotypeManifest manifest, bool hasNames, Place file, Action<string> warn)
    {
        var (names, isNumbered) = (
            new NameIndex(manifest.Loci),
            manifest.Loci.SequenceEqual(GenotypeManifest.NumberedLoci(manifest.Loci.Count))
        );
        int?[] byName = [.. card.Loci.Select(locus => names.Find(locus.Name))];
        var wasNumbered = card.Loci.All(locus => locus.Name == GenotypeManifest.NumberedLocus(locus.Position));
        if (hasNames && (!wasNumbered || isNumbered || byName.Any(column => column is not null)))
        {
            return byName;
        }

        if (manifest.Loci.Count != card.DataLoci)
        {
            throw new InputException(
                file,
                $"it has {manifest.Loci.Count:N0} loci and the training data had {card.DataLoci:N0}, and without names on both sides they cannot be matched (see --set data.layout)"
            );
        }

        if (isNumbered != wasNumbered)
        {
            warn($"{file}: only one side names its loci, so they are matched by position");
        }

        return [.. card.Loci.Select(locus => (int?)locus.Position)];
    }

    // An allele that a file never shows has no name in it.
    private static float Sign(CardLocus locus, Alleles? found, Place file)
    {
        static bool Agree(Alleles one, Alleles other) =>
            (one.Low == other.Low || one.Low == "" || other.Low == "")
            && (one.High == other.High || one.High == "" || other.High == "")
            && (one.Low == "" || one.Low != other.High)
            && (one.High == "" || one.High != other.Low);
        return locus.Alleles is not { } trained || found is null || Agree(trained, found) ? 1
            : Agree(trained, new Alleles(found.High, found.Low)) ? -1
            : throw new InputException(
                file,
                $"the locus {Wording.Quote(locus.Name)} has the alleles {found.Low}/{found.High} here, and had {trained.Low}/{trained.High} in training; if they are the same under other names, add --ignore-alleles"
            );
    }
}
