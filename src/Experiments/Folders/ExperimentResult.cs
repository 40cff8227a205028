using System.Text.Json.Serialization;

namespace GenoPheno.Sweeps.Experiments;

public sealed record EnvironmentResult(string Name, int NTrain, int NValidation, int NTest, double ValR2, double TestR2)
{
    /// <summary>Over the training set, where that has two values or more.</summary>
    public double? MeanPhenotype { get; init; }

    /// <summary>On the test set. Null in a result that is older than the field.</summary>
    [JsonInclude]
    internal double? PearsonR { get; init; }

    /// <summary>The validation values' sum of squares about their mean, by which folds are pooled. Null as above.</summary>
    [JsonInclude]
    internal double? ValidationSquares { get; init; }
}

/// <summary>result.json. It is written last, so an experiment is finished exactly when this file exists and is whole.</summary>
/// <param name="ValR2">Pooled over the standardised environments.</param>
/// <param name="TrainSeconds">Epochs with their validation, over all attempts; not loading.</param>
/// <param name="Weights">The number of trained weights.</param>
public sealed record ExperimentResult(double ValR2, double TrainSeconds, long Weights, IReadOnlyList<EnvironmentResult> Environments)
{
    public int Format { get; init; } = 1;

    /// <summary>Null for a model without epochs.</summary>
    public int? BestEpoch { get; init; }

    public double? LinearPenalty { get; init; }

    public double? PairPenalty { get; init; }

    public string Version { get; init; } = Product.Version;

    /// <summary>What the model settled on by itself; each is a key of result.json, as the two penalties are.</summary>
    [JsonInclude, JsonExtensionData]
    internal Dictionary<string, object>? Chosen { get; init; }

    /// <summary>The lengths of the files that were written with it, by which damage to them shows.</summary>
    [JsonInclude]
    internal Dictionary<string, long>? Bytes { get; init; }
}
