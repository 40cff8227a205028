using GenoPheno.Genetics.Reading;
using GenoPheno.Sweeps.Parameters;
using static GenoPheno.Sweeps.Parameters.Domain;

namespace GenoPheno.Models.Training;

/// <summary>The trainer's parameters, which every <see cref="EpochModel"/> has.</summary>
internal static class TrainingParameters
{
    public static readonly Parameter Epochs =
        new("epochs", Whole(1, 1_000_000), 200, Scope.Models, "Epochs") { Meaning = "Passes over the training individuals." };

    public static readonly Parameter BatchSize =
        new("batch_size", Whole(1, DataLimits.Individuals), 64, Scope.Models, "Batch size") { Meaning = "Individuals in a step." };

    public static readonly Parameter LearningRate =
        new("learning_rate", Positive, 0.001, Scope.Models, "Learning rate") { Meaning = "Adam's learning rate." };

    public static readonly Parameter InitStd =
        new("init_std", Positive, 0.04, Scope.Models, "Initial spread of the weights")
        {
            Meaning = "The standard deviation of the initial weights.",
        };

    public static readonly Parameter Patience =
        new("patience", Whole(1, 1_000_000, ParameterTable.None), ParameterTable.None, Scope.Models, "Patience")
        {
            Meaning = "Epochs without a better validation R² after which training ends.",
        };

    public static readonly Parameter Schedule =
        new("schedule", Choice("constant", ParameterTable.Cosine), "constant", Scope.Models, "Schedule")
        {
            Meaning = "Whether the learning rate stays, or falls to 0 along half a cosine.",
            HasNeutralDefault = true,
        };

    public static readonly Parameter WeightDecay =
        new("weight_decay", Real(0, 1000), 0, Scope.Models, "Weight decay")
        {
            Meaning = "Decoupled weight decay, as in AdamW.",
            HasNeutralDefault = true,
        };

    /// <summary>Not the trainer's own, but shared by the networks.</summary>
    public static readonly Parameter Layers =
        new("layers", Whole(1, 1000), 3, Scope.Models, "Layers") { Meaning = "Attention layers, or hidden layers." };

    public static IReadOnlyList<Parameter> All { get; } = [Epochs, BatchSize, LearningRate, InitStd, Patience, Schedule, WeightDecay];

    public static TrainingOptions Options(Setting setting) =>
        new(
            (int)setting.Number(Epochs),
            (int)setting.Number(BatchSize),
            setting.Number(LearningRate),
            setting.Count(Patience),
            setting.Seed
        )
        {
            IsCosine = setting[Schedule]?.Text == ParameterTable.Cosine,
            WeightDecay = setting[WeightDecay]?.Number ?? 0,
        };
}
