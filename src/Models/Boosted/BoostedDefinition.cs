using System.Runtime.InteropServices;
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

    private static readonly Parameter Trees =
        new("trees", Domain.Whole(1, 1_000_000), 5000, Scope.Models, "Most trees")
        {
            Meaning = "The most trees; validation decides how many are kept.",
        };

    private static readonly Parameter Leaves =
        new("leaves", Domain.Whole(2, 131_072, "auto"), "auto", Scope.Models, "Leaves")
        {
            Meaning = "The most leaves of a tree; auto grows with the training set.",
        };

    private static readonly Parameter Shrinkage =
        new("shrinkage", Domain.Positive, 0.1, Scope.Models, "Shrinkage")
        {
            Meaning = "The share of each tree's fit that is added, at most 1.",
        };

    public override string Name => "boosted";

    public override IReadOnlyList<Parameter> Parameters => [Trees, Leaves, Shrinkage];

    public override Abilities Abilities => Abilities.Export;

    public override string EngineName => "lightgbm";

    public override void Check(Setting setting, Func<Parameter, Place> placeOf)
    {
        if (setting.Number(Shrinkage) > 1)
        {
            throw new InputException(placeOf(Shrinkage), $"shrinkage is {setting[Shrinkage]}; it must be at most 1");
        }

        if (OptionsOf(setting).MostNodes > Forest.MostNodes)
        {
            throw new InputException(placeOf(Leaves), $"trees × leaves may be at most {Forest.MostNodes / 2:N0}; lower one of them");
        }
    }

    public override bool SuitsThisMachine => RuntimeInformation.ProcessArchitecture == Architecture.X64;

    public override Cost CostOf(Setting setting)
    {
        var options = OptionsOf(setting);
        var (trees, depth) = (options.TypicalTrees, 1 + Math.Log2(options.Leaves));
        var perLocus = (PerCall * setting.TrainingIndividuals) + (PerLeafAndLocus * options.Leaves);

        // Sorting the individuals into leaves takes as long as ten loci do.
        var growing = trees * ((options.ShareOfLoci * setting.Loci) + 10) * perLocus;
        return new Cost(growing, trees * depth * PerStep) { Effect = trees * depth * depth * PerStep / setting.Loci };
    }

    // A byte for each call; each locus's bins, and its histogram in each leaf; and the trees, as LightGBM's, as text and as ours.
    public override double Bytes(Setting setting, Means means)
    {
        var options = OptionsOf(setting);
        var histograms = Math.Min((64 + (16.0 * Cuts.MostBins)) * setting.Loci * options.Leaves, 3e6 * BoostingOptions.HistogramMegabytes);
        return (setting.Individuals * (setting.Loci + 64.0)) + (4000.0 * setting.Loci) + histograms + (200 * options.MostNodes);
    }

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

    private static BoostingOptions OptionsOf(Setting setting)
    {
        var individuals = setting.TrainingIndividuals;
        var leaves = Math.Min(setting.Count(Leaves) ?? BoostingOptions.LeavesFor(individuals), Math.Max(2, individuals));
        return new BoostingOptions((int)setting.Number(Trees), leaves, setting.Number(Shrinkage), setting.Loci, setting.Seed);
    }

    private static Forest Grow(Fitting fitting, Cuts cuts, Samples training, Samples validation)
    {
        var (options, observed) = (OptionsOf(fitting.Setting), Score.Widen(validation.Targets));
        var most = fitting.SettledChoice(ChosenTrees) ?? options.MostTrees;
        using var booster = new Booster(fitting.Data.Genotypes, cuts, options.ToParameters(training.Count, fitting.Means.Threads));
        booster.Start(training, validation, fitting.Pulse);
        var best = (Round: 0, Trees: 0, Error: double.PositiveInfinity);
        for (var round = 1; booster.Trees < most && round - best.Round <= options.Patience; round++)
        {
            // The end is not known, so the share nears 1 ever more slowly.
            fitting.Pulse(Math.Max(booster.Trees / most, round / (round + options.TypicalTrees)));
            booster.Grow();
            var error = Score.SquaredError(observed, booster.PredictValidation());
            best = booster.Trees > best.Trees && (error < best.Error || observed.Length == 0) ? (round, booster.Trees, error) : best;
        }

        return TreeText.Read(booster.Save(best.Trees), cuts);
    }
}
