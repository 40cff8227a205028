using GenoPheno.Genetics;
using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Models.Sparse;

/// <summary>Runs the search, and lets the validation set choose how far it goes.</summary>
internal sealed class SparseFitter
{
    private const string StageKey = "search_stage";

    /// <summary>The stage at full prices, which serves where there is nothing to choose by.</summary>
    private const int StrictStage = 1;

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
        if (_train.Count == 0)
        {
            return Fitted(new SparseModel(0, new float[_fitting.Data.Genotypes.Loci], []), StrictStage, double.NaN);
        }

        using var training = new Calls(_fitting.Data.Genotypes, _train.Individuals, _workers);
        var stages = new TermSearch(training, _train.Targets, _maxOrder, _fitting.Setting.Seed, Report).Stages().Index();
        var (stage, round) = _validation.Count > 0
            ? Choose(stages)
            : stages.Take((int)(_fitting.SettledChoice(StageKey) ?? StrictStage) + 1).Last();
        return Fitted(round.ToModel(training), stage, round.Loss);
    }

    /// <summary>By how many standard errors the second residuals' squares are the smaller, individual by individual.</summary>
    private static double Improvement(float[] before, float[] after)
    {
        var gains = before.Zip(after, (old, recent) => ((double)old * old) - ((double)recent * recent)).ToArray();
        var mean = gains.Average();
        return gains.Sum() / Math.Sqrt(gains.Sum(gain => (gain - mean) * (gain - mean)));
    }

    private static string Size(Round round) => Wording.Count(round.Terms.Length - 1, "term");

    private Fit Fitted(SparseModel model, int stage, double loss) =>
        new(model, model.ApplyTo(_fitting.Data.Genotypes), model.WeightCount) { TrainLoss = loss, Chosen = new() { [StageKey] = stage } };

    /// <summary>Terms at full price need only do no harm. Cheaper ones, of which many are false, must help by a standard error.</summary>
    private (int Stage, Round Round) Choose(IEnumerable<(int, Round)> stages)
    {
        using var validation = new Calls(_fitting.Data.Genotypes, _validation.Individuals, _workers);
        var (best, least) = (default((int, Round)), Array.Empty<float>());
        foreach (var (stage, round) in stages)
        {
            var residual = round.ResidualOf(validation, _validation.Targets);
            var error = Calls.Dot(residual, residual);
            _fitting.Attempt.Log($"stage {stage}: {Size(round)}, validation loss {error / residual.Length:F5}");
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
        _fitting.Attempt.Log($"{Size(round)}, training loss {round.Loss:F5}");
    }
}
