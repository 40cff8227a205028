using GenoPheno.Genetics.Reading;
using static GenoPheno.Sweeps.Parameters.Domain;

namespace GenoPheno.Sweeps.Parameters;

/// <summary>Every parameter, declared once. Validation, ids, the columns of results.csv and the reference in the docs follow this table.</summary>
public static class ParameterTable
{
    /// <summary>As much as the data have.</summary>
    public const string Everything = "all";

    /// <summary>Switches a parameter off. It is then left out of the experiment, and so out of its id.</summary>
    public const string None = "none";

    public const string OneHot = "one-hot";

    private static readonly List<Parameter> Rows = [];

    public static readonly Parameter Model = Row("model", Choice(ModelKind.All.Select(model => model.Name)), "attention", Scope.All, "Model");
    public static readonly Parameter Environment = Row("environment", Name, default(ParameterValue?), Scope.SingleEnvironmentModels, "Environment");
    public static readonly Parameter Epsilon = Row("epsilon", Real(0, 1), 0.3, Scope.SimulatedPhenotypes, "ε (0 epistatic, 1 additive)", "ε");
    public static readonly Parameter Coefficients = Row("coefficients", Choice("gaussian", "exponential"), "gaussian", Scope.SimulatedPhenotypes, "Coefficients");
    public static readonly Parameter Noise = Row("noise", Real(0, 100), 0.2, Scope.SimulatedPhenotypes, "Noise");
    public static readonly Parameter Order = Row("order", Whole(2, 20), 4, Scope.SimulatedPhenotypes, "Order of epistasis");
    public static readonly Parameter Loci = Row("loci", Whole(1, DataLimits.Loci, Everything), default(ParameterValue?), Scope.All, "Loci L", "L");
    public static readonly Parameter Pick = Row("pick", Choice("first", "random"), "first", Scope.All, "Choice of loci");
    public static readonly Parameter TrainSize = Row("train_size", Whole(2, DataLimits.Individuals, Everything), Everything, Scope.All, "Training individuals");
    public static readonly Parameter HeldOut = Row("held_out", Name, None, Scope.All, "Held-out environment");
    public static readonly Parameter HeldOutSize = Row("held_out_size", Whole(0, DataLimits.Individuals, Everything), Everything, Scope.Transfer, "Values from the held-out environment");
    public static readonly Parameter Dim = Row("dim", Whole(1, 1_000_000, OneHot), 12, Scope.AttentionModels, "Embedding size d", "d");
    public static readonly Parameter Layers = Row("layers", Whole(1, 1000), 3, Scope.AttentionModels, "Layers");
    public static readonly Parameter EnvToken = Row("env_token", Choice("separate", "shared"), "separate", Scope.MultiEnvironmentModels, "Environment token");
    public static readonly Parameter Epochs = Row("epochs", Whole(1, 1_000_000), 200, Scope.AttentionModels, "Epochs");
    public static readonly Parameter BatchSize = Row("batch_size", Whole(1, DataLimits.Individuals), 64, Scope.AttentionModels, "Batch size");
    public static readonly Parameter LearningRate = Row("learning_rate", Positive, 0.001, Scope.AttentionModels, "Learning rate");
    public static readonly Parameter InitStd = Row("init_std", Positive, 0.04, Scope.AttentionModels, "Initial spread of the weights");
    public static readonly Parameter Patience = Row("patience", Whole(1, 1_000_000, None), None, Scope.AttentionModels, "Patience");
    public static readonly Parameter Seed = Row("seed", Whole(0, 999_999_999_999_999), 0, Scope.All, "Seed");

    public static IReadOnlyList<Parameter> All => Rows;

    public static Parameter? Find(string name) => Rows.Find(parameter => parameter.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    private static Parameter Row(string name, Domain domain, ParameterValue? fallback, Scope scope, string label, string? symbol = null)
    {
        Rows.Add(new Parameter(name, domain, fallback, scope, label, symbol));
        return Rows[^1];
    }
}
