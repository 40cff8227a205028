using GenoPheno.Genetics.Reading;
using GenoPheno.Models;
using GenoPheno.Models.Training;
using static GenoPheno.Sweeps.Parameters.Domain;

namespace GenoPheno.Sweeps.Parameters;

/// <summary>
/// The parameters that define an experiment's data; the models declare the rest. Validation, ids, the columns of results.csv and the
/// reference in the docs follow <see cref="All"/>.
/// </summary>
public static partial class ParameterTable
{
    /// <summary>As much as the data have.</summary>
    public const string Everything = "all";

    /// <summary>Switches a parameter off. It is then left out of the experiment, and so out of its id.</summary>
    public const string None = "none";

    public const string Causal = "causal";
    public const string Cosine = "cosine";

    internal const string True = "true";
    internal const string False = "false";

    private static readonly List<Parameter> Rows = [];

    public static readonly Parameter Model = Row(
        new("model", Choice(BuiltInModels.All.Select(model => model.Name)), BuiltInModels.Default.Name, Scope.All, "Model")
        {
            Meaning = "The kind of model.",
        }
    );

    public static readonly Parameter Environment = Row(
        new("environment", Name, FromData, Scope.SingleEnvironmentModels, "Environment")
        {
            Meaning = "The environment to train on; by default an axis over all of the data's.",
        }
    );

    public static readonly Parameter Epsilon = Row(
        new("epsilon", Real(0, 1), 0.3, Scope.SimulatedPhenotypes, "ε (0 epistatic, 1 additive)", "ε")
        {
            Meaning = "The additive share of the simulated trait: 1 is purely additive, 0 purely epistatic.",
        }
    );

    public static readonly Parameter Coefficients = Row(
        new("coefficients", Choice("gaussian", "exponential"), "gaussian", Scope.SimulatedPhenotypes, "Coefficients")
        {
            Meaning = "The law that the simulated trait's coefficients are drawn from.",
        }
    );

    public static readonly Parameter Noise = Row(
        new("noise", Real(0, 100), 0.2, Scope.SimulatedPhenotypes, "Noise")
        {
            Meaning = "The noise, as a share of the standard deviation of the simulated trait.",
        }
    );

    public static readonly Parameter Order = Row(
        new("order", Whole(2, 20), 4, Scope.SimulatedPhenotypes, "Order of epistasis")
        {
            Meaning = "The loci in each simulated interaction.",
        }
    );

    public static readonly Parameter Loci = Row(
        new("loci", Whole(1, DataLimits.Loci, Everything), FromData, Scope.All, "Loci L", "L")
        {
            Meaning = "L; by default 100 for simulated phenotypes, and otherwise all.",
        }
    );

    public static readonly Parameter Pick = Row(
        new("pick", Choice("first", "random", Causal), "first", Scope.All, "Choice of loci")
        {
            Meaning = "Which loci: the first balanced ones, random ones, or those in data.causal_loci.",
        }
    );

    public static readonly Parameter TrainSize = Row(
        new("train_size", Whole(2, DataLimits.Individuals, Everything), Everything, Scope.All, "Training individuals")
        {
            Meaning = "Training individuals; the validation and test sets stay the same.",
        }
    );

    public static readonly Parameter HeldOut = Row(
        new("held_out", Name, None, Scope.All, "Held-out environment") { Meaning = "The environment with few data, or none." }
    );

    public static readonly Parameter HeldOutSize = Row(
        new(
            "held_out_size",
            Whole(0, DataLimits.Individuals, Everything),
            Everything,
            Scope.Transfer,
            "Values from the held-out environment"
        )
        {
            Meaning = "How many of its values fitting and selection may see.",
        }
    );

    internal static readonly Parameter Folds = Row(
        new("folds", Whole(2, DataLimits.Individuals, None), None, Scope.All, "Folds")
        {
            Meaning = "Cross-validation: the individuals are dealt into this many folds, and each is the test set in turn.",
        }
    );

    internal static readonly Parameter Fold = Row(
        new("fold", Whole(1, DataLimits.Individuals), FromData, Scope.All, "Fold")
        {
            Meaning = "The fold that is tested; by default an axis over all.",
        }
    );

    internal static readonly Parameter Refit = Row(
        new("refit", Choice(False, True), False, Scope.All, "Refit")
        {
            Meaning = "Once validation has made its choices, train on training and validation together, and test that.",
            HasNeutralDefault = true,
        }
    );

    public static readonly Parameter Epochs = TrainingParameters.Epochs;
    public static readonly Parameter BatchSize = TrainingParameters.BatchSize;
    public static readonly Parameter LearningRate = TrainingParameters.LearningRate;
    public static readonly Parameter InitStd = TrainingParameters.InitStd;
    public static readonly Parameter Patience = TrainingParameters.Patience;
    public static readonly Parameter Schedule = TrainingParameters.Schedule;
    public static readonly Parameter WeightDecay = TrainingParameters.WeightDecay;

    public static readonly Parameter Seed = new("seed", Whole(0, 999_999_999_999_999), 0, Scope.All, "Seed")
    {
        Meaning = "Drives simulation, split, initial weights and shuffling.",
    };

    public static IReadOnlyList<Parameter> All => Catalogue.BuiltIn.Parameters;

    /// <summary>Those that come before the models' own.</summary>
    internal static IReadOnlyList<Parameter> OfData => Rows;

    private static ParameterValue? FromData => default;

    public static Parameter? Find(string name) => Catalogue.BuiltIn.Find(name);

    internal static bool IsNeutral(string name, ParameterValue value) =>
        Find(name) is { HasNeutralDefault: true } parameter && parameter.Default == value;

    private static Parameter Row(Parameter parameter)
    {
        Rows.Add(parameter);
        return parameter;
    }
}
