using System.Globalization;
using System.Text.Json;
using GenoPheno.Genetics.Storage;
using GenoPheno.Models.Own;
using GenoPheno.Models.Training;
using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Models;

/// <summary>All that a model is given to fit with. Test phenotypes are not here.</summary>
internal sealed record Fitting(Setting Setting, TrainingData Data, Means Means, IAttempt Attempt, TimeProvider Time, CancellationToken Stop)
{
    public required IReadOnlyList<string> LocusNames { get; init; }

    public required DatasetStore Store { get; init; }

    /// <summary>The threads that may be used now; they rise when other slots fall idle.</summary>
    public required Func<int> Threads { get; init; }

    /// <summary>To be called at every step; its silence is how a hang is noticed.</summary>
    public required Action<RunProgress> Report { get; init; }

    /// <summary>For a <see cref="Combining.CombiningModel"/>.</summary>
    public IReadOnlyList<Combining.Input> Inputs { get; init; } = [];

    /// <summary>The epoch after which to pause.</summary>
    public int? PauseAt { get; init; }

    /// <inheritdoc cref="SavedModel" path="/param[@name='Permit']"/>
    public Permit? Permit { get; init; }

    /// <summary>
    /// For a refit, the <see cref="Fit.Chosen"/> of an earlier fit. The validation set is then empty, and the model trains with those
    /// choices and makes none.
    /// </summary>
    public IReadOnlyDictionary<string, object>? Settled { get; init; }

    /// <summary>One of the <see cref="Settled"/> numbers, just chosen or read back from JSON; null if there is none.</summary>
    public double? SettledNumber(string key) =>
        Settled?.GetValueOrDefault(key) switch
        {
            null or JsonElement { ValueKind: JsonValueKind.Null } => null,
            JsonElement stored => stored.GetDouble(),
            var value => Convert.ToDouble(value, CultureInfo.InvariantCulture),
        };

    /// <summary>A number that every fit of the model chooses; null unless this is a refit.</summary>
    public double? SettledChoice(string key) =>
        Settled is null ? null : SettledNumber(key) ?? throw new InvalidDataException($"the fit to repeat does not record its {key}");

    /// <summary>A sign of life from a model that has nothing to checkpoint, and so stops at once when it is asked to.</summary>
    public void Pulse() => Pulse(0);

    /// <inheritdoc cref="Pulse()"/>
    /// <param name="share">Of the fit that is done.</param>
    public void Pulse(double share)
    {
        Report(new RunProgress(share));
        Stop.ThrowIfCancellationRequested();
    }
}

/// <summary>The files of an attempt that a model may write while it fits.</summary>
internal interface IAttempt
{
    /// <summary>A folder of the model's own, which the next attempt inherits after a pause or a crash.</summary>
    string KeptFolder { get; }

    void Log(string message);

    /// <summary>Starts the experiment's metrics afresh.</summary>
    void StartMetrics(IEnumerable<EpochMetrics> epochs);

    void AppendMetrics(IEnumerable<EpochMetrics> epochs);

    /// <summary>The latest checkpoint that is whole, if any.</summary>
    /// <param name="mayInherit">Whether one will do from an experiment that differs only in its epochs.</param>
    Checkpoint? Resume(bool mayInherit);

    void WriteCheckpoint(Checkpoint checkpoint);
}

/// <summary>A fitted model. Whatever it leaves unsaid about its scores and time is measured for it.</summary>
/// <param name="Predictor">For the data that it was fitted on.</param>
/// <param name="Weights">How many were trained; 0 where that is not known.</param>
internal sealed record Fit(IFittedModel Model, IPredictor Predictor, long Weights) : IDisposable
{
    /// <summary>NaN for a refit.</summary>
    public double? ValR2 { get; init; }

    /// <summary>
    /// Set where the model has been fitted on the validation set too: predictions of that set that were made without it,
    /// [environment][individual], and NaN for all others.
    /// </summary>
    public float[][]? HeldBack { get; init; }

    public double TrainLoss { get; init; } = double.NaN;

    /// <summary>Over all attempts.</summary>
    public double? Seconds { get; init; }

    /// <summary>Set exactly when the model has written metrics of its own.</summary>
    public int? BestEpoch { get; init; }

    /// <summary>What it settled on by itself, such as a penalty, by its key in result.json.</summary>
    public Dictionary<string, object>? Chosen { get; init; }

    /// <summary>
    /// Subfolders of <see cref="IAttempt.KeptFolder"/> that are part of the model, and are stored beside its tensors under their last
    /// names.
    /// </summary>
    public IReadOnlyList<string> Folders { get; init; } = [];

    public void Dispose() => Predictor.Dispose();
}
