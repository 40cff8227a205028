using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Models.Sparse;

/// <summary>Runs the search, and lets the validation set choose how far it goes and whether calls are centred.</summary>
internal sealed class SparseFitter
{
    private const string StageKey = "search_stage";
    private const string CentredKey = "centred";

    /// <summary>The stage at full prices, which serves where there is nothing to choose by.</summary>
    private const int StrictStage = 1;

    // Products of rare alleles are nearly copies of their factors unless they are centred. Centring is tried where such loci are common.
    private const double UnbalancedMean = 0.4;
    private const double UnbalancedShare = 0.1;

    /// <summary>The rounds cannot be counted beforehand, so each is taken for this share of what is left.</summary>
    private const double SharePerRound = 0.07;

    private readonly Fitting _fitting;
    private readonly int _maxOrder;
    private readonly Samples _train;
    private readonly Samples _validation;
    private readonly Workers _workers;
    private double _share;

    public SparseFitter(Fitting fitting, int maxOrder)
    {
        (_fitting, _maxOrder) = (fitting, maxOrder);
        (_train, _validation) = (fitting.Data.ValuesOf(fitting.Data.Train), fitting.Data.ValuesOf(fitting.Data.Validation));
        _workers = new Workers(fitting.Threads, () =>
        {
            fitting.Report(new RunProgress(_share));
            fitting.Stop.ThrowIfCancellationRequested();
        });
    }

    public Fit Fit()
    {
        var zeros = new float[_fitting.Data.Genotypes.Loci];
        var best = _train.Count == 0
            ? new Outcome(new SparseModel(0, zeros, zeros, []), 0, false, double.NaN, 0)
            : Codings(zeros).Select(Search).MinBy(outcome => outcome.ValidationError)!;
        return new Fit(best.Model, best.Model.ApplyTo(_fitting.Data.Genotypes), best.Model.WeightCount)
        {
            TrainLoss = best.Loss,
            Chosen = new() { [StageKey] = best.Stage, [CentredKey] = best.IsCentred ? 1 : 0 },
        };
    }

    /// <summary>By how many standard errors the second residuals' squares are the smaller, individual by individual.</summary>
    private static double Improvement(float[] before, float[] after)
    {
        var gains = before.Zip(after, (old, recent) => ((double)old * old) - ((double)recent * recent)).ToArray();
        var mean = gains.Average();
        return gains.Sum() / Math.Sqrt(gains.Sum(gain => (gain - mean) * (gain - mean)));
    }

    private List<float[]> Codings(float[] zeros)
    {
        using var calls = new Calls(_fitting.Data.Genotypes, _train.Individuals, zeros, _workers);
        var means = Array.ConvertAll(calls.Means, mean => (float)mean);
        if (_fitting.SettledChoice(CentredKey) is { } centred)
        {
            return [centred == 0 ? zeros : means];
        }

        var varying = Enumerable.Range(0, calls.Loci).Where(calls.Varies).ToList();
        return varying.Count(locus => Math.Abs(means[locus]) > UnbalancedMean) > UnbalancedShare * varying.Count ? [means, zeros] : [zeros];
    }

    private Outcome Search(float[] centres)
    {
        using var training = new Calls(_fitting.Data.Genotypes, _train.Individuals, centres, _workers);
        using var validation = new Calls(_fitting.Data.Genotypes, _validation.Individuals, centres, _workers);
        var stages = new TermSearch(training, _train.Targets, _maxOrder, _fitting.Setting.Seed, Report).Stages().Index();
        var (stage, round) = _validation.Count > 0
            ? Choose(stages, validation)
            : stages.Take((int)(_fitting.SettledChoice(StageKey) ?? StrictStage) + 1).Last();
        var residual = round.ResidualOf(validation, _validation.Targets);
        return new Outcome(round.ToModel(training), stage, centres.Any(centre => centre != 0), round.Loss, Calls.Dot(residual, residual));
    }

    /// <summary>Terms at full price need only do no harm. Cheaper ones, of which many are false, must help by a standard error.</summary>
    private (int Stage, Round Round) Choose(IEnumerable<(int, Round)> stages, Calls validation)
    {
        var (best, least) = (default((int, Round)), Array.Empty<float>());
        foreach (var (stage, round) in stages)
        {
            var residual = round.ResidualOf(validation, _validation.Targets);
            var error = Calls.Dot(residual, residual);
            _fitting.Attempt.Log($"stage {stage}: {round.Terms.Length - 1} terms, validation loss {error / residual.Length:F5}");
            if (stage > 0 && error > Calls.Dot(least, least))
            {
                break;
            }

            if (stage <= StrictStage || Improvement(least, residual) > 1)
            {
                (best, least) = ((stage, round), residual);
            }
        }

        return best;
    }

    private void Report(Round round)
    {
        _share += SharePerRound * (1 - _share);
        _fitting.Attempt.Log($"{round.Terms.Length - 1} terms, training loss {round.Loss:F5}");
    }

    private sealed record Outcome(SparseModel Model, int Stage, bool IsCentred, double Loss, double ValidationError);
}
