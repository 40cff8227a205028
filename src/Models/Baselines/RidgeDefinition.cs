namespace GenoPheno.Models.Baselines;

/// <summary>The paper's two baselines: ridge regression on the loci, and on their products too.</summary>
internal sealed class RidgeDefinition(bool hasPairs) : Model
{
    private const double TypicalSolverIterations = 200;
    private const string LinearPenalty = "linear_penalty";
    private const string PairPenalty = "pair_penalty";
    private const string JointLinearPenalty = "joint_linear_penalty";

    public bool HasPairs => hasPairs;

    public override string Name => hasPairs ? "pairwise" : "linear";

    public override Abilities Abilities => Abilities.Baseline | Abilities.Export | (hasPairs ? Abilities.None : Abilities.Additive);

    public override string EngineName => "ridge";

    public override Cost CostOf(Setting setting)
    {
        var (squares, gramSize) = ((double)setting.Loci * setting.Loci, Math.Min(setting.Loci, setting.TrainingIndividuals));
        return new Cost(
            setting.TrainingIndividuals * (hasPairs ? 3 * TypicalSolverIterations * squares : 2.0 * setting.Loci * gramSize),
            hasPairs ? squares : 2 * setting.Loci
        )
        {
            // The products are thin, and linked loci take the solver several times as many iterations as others.
            Slowdown = 3.5,
            Effect = 1000,
        };
    }

    public override double Bytes(Setting setting, Means means) => RidgeSearch.Bytes(setting.Individuals, setting.Loci, hasPairs);

    public override Fit Fit(Fitting fitting)
    {
        var fit = SettledPenalties(fitting) is { } settled
            ? RidgeSearch.Refit(fitting.Data, hasPairs, settled, fitting.Pulse)
            : RidgeSearch.Fit(fitting.Data, hasPairs, fitting.Pulse);
        var penalties = new Dictionary<string, object> { [LinearPenalty] = fit.LinearPenalty };
        _ = fit.PairPenalty is { } penalty && penalties.TryAdd(PairPenalty, penalty);
        _ = fit.JointLinearPenalty is { } joint && joint != fit.LinearPenalty && penalties.TryAdd(JointLinearPenalty, joint);
        return new Fit(fit.Model, fit.Model.ApplyTo(fitting.Data.Genotypes), fit.Model.WeightCount)
        {
            ValR2 = fit.ValR2,
            TrainLoss = fit.TrainLoss,
            Chosen = penalties,
        };
    }

    public override IFittedModel Load(Setting setting, SavedModel saved) => RidgeModel.FromTensors(setting.Loci, hasPairs, saved.Tensors);

    private static RidgePenalties? SettledPenalties(Fitting fitting) =>
        fitting.SettledChoice(LinearPenalty) is { } linear
            ? new RidgePenalties(linear, fitting.SettledNumber(PairPenalty), fitting.SettledNumber(JointLinearPenalty))
            : null;
}
