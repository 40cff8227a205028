using GenoPheno.Genetics;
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
    private readonly float[] _signs;

    /// <param name="matches">For each of the model's loci.</param>
    public AlignedGenotypes(GenotypeMatrix matrix, LocusMatch[] matches, ModelCard card, Place file, Action<string> warn)
    {
        (_matrix, _means) = (matrix, [.. card.Loci.Select(locus => locus.Mean)]);
        (_columns, _signs) = (Array.ConvertAll(matches, match => match.Column), Array.ConvertAll(matches, match => match.Sign));
        var (isCalled, calls) = CountCalls();
        var missing = card.Loci.Where((_, locus) => !isCalled[locus]).Select(locus => locus.Name).ToList();
        if (missing.Count > 0)
        {
            var lack = $"it lacks {missing.Count:N0} of the model's {Loci:N0} loci: {Wording.List(missing, most: 20)}";
            var cause = matches.All(match => match.IsFound)
                ? "it names them, but has no calls"
                : $"its own are named like {Wording.Quote(matrix.Manifest.Loci[0])}";
            warn(
                missing.Count <= MostMissing * Loci
                    ? $"{file}: {lack}; they take their training means"
                    : throw new InputException(file, $"{lack}; {cause}")
            );
        }

        void Report(Func<int, bool> isPoor, string fault)
        {
            if (calls.Index().Where(each => isPoor(each.Item)).Select(each => matrix.Manifest.IdOf(each.Index)).ToList() is [_, ..] ids)
            {
                warn($"{file}: {Wording.List(ids, most: 20)} {(ids.Count == 1 ? "has" : "have")} {fault}");
            }
        }

        Report(count => count == 0, "no calls at the model's loci, so the prediction is only that of an average individual");
        Report(count => count > 0 && 2 * count <= Loci, "calls at half of the model's loci or fewer; the rest take their training means");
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

    /// <returns>Whether each locus has any call, and how many each individual has.</returns>
    private (bool[] IsCalled, int[] Calls) CountCalls()
    {
        var (isCalled, calls, genotype) = (new bool[Loci], new int[Individuals], new float[Loci]);
        for (var individual = 0; individual < calls.Length; individual++)
        {
            _matrix.Read(individual, _columns, genotype);
            for (var locus = 0; locus < genotype.Length; locus++)
            {
                if (!float.IsNaN(genotype[locus] * _signs[locus]))
                {
                    isCalled[locus] = true;
                    calls[individual]++;
                }
            }
        }

        return (isCalled, calls);
    }
}
