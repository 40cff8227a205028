using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Models;

/// <summary>An experiment as its model sees it: the parameters, and the size of the data.</summary>
/// <param name="Environments">Those that the model predicts.</param>
/// <param name="Individuals">0 for a stored model, as are the training individuals.</param>
internal sealed record Setting(
    IReadOnlyDictionary<string, ParameterValue> Values,
    int Environments,
    int Individuals = 0,
    int TrainingIndividuals = 0
)
{
    public int Loci => (int)Number(ParameterTable.Loci);

    public long Seed => (long)Number(ParameterTable.Seed);

    /// <summary>Null for a parameter that is switched off.</summary>
    public ParameterValue? this[Parameter parameter] =>
        Values.TryGetValue(parameter.Name, out var value) ? value : default(ParameterValue?);

    public double Number(Parameter parameter) =>
        this[parameter]?.Number ?? throw new InvalidOperationException($"{parameter.Name} is not a number.");

    /// <summary>Null where the parameter is absent, or is a word.</summary>
    public int? Count(Parameter parameter) => (int?)this[parameter]?.Number;
}

/// <summary>What a slot gives a job.</summary>
/// <param name="Device">As libtorch names it.</param>
/// <param name="BatchPieces">Above 1, a batch is to be taken in so many pieces, to save memory.</param>
internal sealed record Means(Engine Engine, int Threads = 1, int BatchPieces = 1, string Device = "cpu");

/// <summary>A model's estimate of its work, in floating-point operations.</summary>
/// <param name="Fitting">Orders the queue, and weighs progress.</param>
/// <param name="Prediction">For one individual.</param>
internal sealed record Cost(double Fitting, double Prediction)
{
    /// <summary>
    /// How many times longer an operation takes than one of a large matrix product; null where the time cannot be foretold.
    /// </summary>
    public double? Slowdown { get; init; } = 1;

    /// <summary>For one training step. A device runs jobs with steps of one size at about one speed.</summary>
    public double Step { get; init; } = 1;

    /// <summary>For one locus in one background, where effects have a formula; otherwise they take predictions.</summary>
    public double? Effect { get; init; }
}
