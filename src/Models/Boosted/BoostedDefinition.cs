using GenoPheno.Genetics;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Models.Boosted;

/// <summary>Gradient-boosted trees, grown by LightGBM (Ke et al. 2017) until the validation error stops falling.</summary>
internal sealed class BoostedDefinition : Model
{
    private const string ChosenTrees = "chosen_trees";

    // In operations that would take as long: a call in a tree, a locus in a leaf, and a step down a tree.
    private const double PerCall = 250;
    private const double PerLeafAndLocus = 1e4;
    private const double PerStep = 500;

    /// <summary>Validation ends most fits near this many trees divided by the shrinkage.</summary>
    private const double TypicalTrees = 30;

    private static readonly Parameter Trees =
        new("trees", Domain.Whole(1, 1_000_000), 5000, Scope.Models, "Most trees")
        {
            Meaning = "The most trees; validation decides how many are kept.",
        };

    private static readonly Parameter Leaves =
        new("leaves", Domain.Whole(2, 131_072), 31, Scope.Models, "Leaves") { Meaning = "The most leaves of a tree." };

    private static readonly Parameter Shrinkage =
        new("shrinkage", Domain.Real(0.0001, 1), 0.1, Scope.Models, "Shrinkage") { Meaning = "The share of each tree's fit that is added." };

    public override string Name => "boosted";

    public override IReadOnlyList<Parameter> Parameters => [Trees, Leaves, Shrinkage];

    public override Abilities Abilities => Abilities.Export;

    public override string EngineName => "lightgbm";

    public override void Check(Setting setting, Func<Parameter, Place> placeOf)
    {
        if (Nodes(setting) > Forest.MostNodes)
        {
            throw new InputException(placeOf(Leaves), $"trees × leaves may be at most {Forest.MostNodes / 2:N0}; lower one of them");
        }
    }

    public override Cost CostOf(Setting setting)
    {
        var trees = Math.Min(setting.Number(Trees), TypicalTrees / setting.Number(Shrinkage));
        var (leaves, depth) = (MostLeaves(setting), 1 + Math.Log2(MostLeaves(setting)));
        var perTree = (setting.Loci + 10) * ((PerCall * setting.TrainingIndividuals) + (PerLeafAndLocus * leaves));
        return new Cost(trees * perTree, trees * depth * PerStep) { Effect = trees * depth * depth * PerStep / setting.Loci };
    }

    // A byte for each call; a histogram for each locus in each leaf; and the trees, as LightGBM's, as text and as ours.
    public override double Bytes(Setting setting, Means means) =>
        (setting.Individuals * (setting.Loci + 64.0))
        + (setting.Loci * (3000 + (MostLeaves(setting) * (64 + (16.0 * Cuts.MostBins)))))
        + (400 * Nodes(setting));

    public override Fit Fit(Fitting fitting)
    {
        var data = fitting.Data;
        var (training, validation) = (data.ValuesOf(data.Train), data.ValuesOf(data.Validation));
        var cuts = Cuts.Of(data.Genotypes, training.Individuals, fitting.Pulse);
        var forest = cuts.Exist ? Grow(fitting, cuts, training, validation) : Forest.Constant(training.Targets.DefaultIfEmpty().Average());
        return new Fit(forest, forest.ApplyTo(data.Genotypes, fitting.Threads()), forest.Nodes.Count(node => node.IsLeaf))
        {
            ValR2 = validation.Count == 0 ? double.NaN : null,
            Chosen = new() { [ChosenTrees] = forest.Roots.Length },
        };
    }

    public override IFittedModel Load(Setting setting, SavedModel saved) => Forest.FromTensors(setting.Loci, saved.Tensors);

    private static double MostLeaves(Setting setting) => Math.Min(setting.Number(Leaves), Math.Max(2, setting.TrainingIndividuals));

    private static double Nodes(Setting setting) => 2 * setting.Number(Trees) * MostLeaves(setting);

    private static Forest Grow(Fitting fitting, Cuts cuts, Samples training, Samples validation)
    {
        var setting = fitting.Setting;
        var most = (int)(fitting.SettledChoice(ChosenTrees) ?? setting.Number(Trees));
        var (patience, typical) = (5 / setting.Number(Shrinkage), Math.Min(most, TypicalTrees / setting.Number(Shrinkage)));
        var observed = Score.Widen(validation.Targets);

        using var booster = new Booster(fitting.Data.Genotypes, cuts, Options(fitting, training.Count));
        booster.Start(training, validation, fitting.Pulse);
        var best = (Round: 0, Trees: 0, Error: double.PositiveInfinity);
        for (var round = 1; booster.Trees < most && round - best.Round <= patience; round++)
        {
            // The end is not known, so the share nears 1 ever more slowly.
            fitting.Pulse(Math.Max((double)booster.Trees / most, round / (round + typical)));
            booster.Grow();
            var error = Score.SquaredError(observed, booster.PredictValidation());
            best = booster.Trees > best.Trees && (error < best.Error || observed.Length == 0) ? (round, booster.Trees, error) : best;
        }

        return TreeText.Read(booster.Save(best.Trees), cuts);
    }

    private static string Options(Fitting fitting, int individuals) =>
        string.Join(
            ' ',
            "objective=regression metric=none verbosity=-1",
            FormattableString.Invariant($"num_leaves={MostLeaves(fitting.Setting)} learning_rate={fitting.Setting.Number(Shrinkage):R}"),
            "min_data_in_leaf=5 lambda_l2=1 feature_fraction=0.8",
            individuals < 10 ? "" : "bagging_fraction=0.8 bagging_freq=1",

            // The bins are ours.
            "min_data_in_bin=1 feature_pre_filter=false use_missing=false enable_bundle=false is_enable_sparse=false",

            // Column by column, one thread sums each histogram, so their number changes nothing.
            $"deterministic=true force_col_wise=true num_threads={fitting.Means.Threads}",
            $"seed={new SeededRandom(fitting.Setting.Seed, "trees").Next(int.MaxValue)}"
        );
}
