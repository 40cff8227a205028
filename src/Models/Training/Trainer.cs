namespace GenoPheno.Models.Training;

/// <param name="Patience">Epochs without a better validation R² after which training ends; null never ends it early.</param>
public sealed record TrainingOptions(int Epochs, int BatchSize, double LearningRate, int? Patience, long Seed)
{
    /// <summary>Whether the learning rate falls to 0 along half a cosine, step by step.</summary>
    public bool IsCosine { get; init; }

    public double WeightDecay { get; init; }

    /// <summary>The epoch after which training ends. The schedule still spans <see cref="Epochs"/>.</summary>
    internal int LastEpoch
    {
        get => field > 0 ? field : Epochs;
        init;
    }

    internal double RateAfter(double epochs) => IsCosine ? LearningRate * (1 + Math.Cos(Math.PI * epochs / Epochs)) / 2 : LearningRate;
}

/// <summary>
/// The training protocol, for any engine. It moves in short steps, and between any two the caller may take a
/// checkpoint or walk away.
/// </summary>
public sealed partial class Trainer
{
    private const int ValidatedAtOnce = 512;

    private readonly ITrainingEngine _engine;
    private readonly TrainingData _data;
    private readonly TrainingOptions _options;
    private readonly TimeProvider _time;
    private readonly Samples _validation;
    private readonly List<float> _predictions = [];
    private readonly List<EpochMetrics> _history;
    private EpochPosition _position;
    private EpochPlan? _plan;

    internal Trainer(ITrainingEngine engine, TrainingData data, TrainingOptions options, Checkpoint start, TimeProvider time)
    {
        (_engine, _data, _options, _time) = (engine, data, options, time);
        (_position, _history, BestEpoch, BestWeights) = (start.Position, [.. start.History], start.BestEpoch, start.BestWeights);
        _validation = data.ValuesOf(data.Validation);
        engine.Load(start.Optimizer);
    }

    public IReadOnlyList<EpochMetrics> History => _history;

    public int BestEpoch { get; private set; }

    public float[] BestWeights { get; private set; }

    public bool HasDiverged => _history is [.., var last] && !double.IsFinite(last.TrainLoss);

    public bool IsDone => HasDiverged || _history.Count >= _options.LastEpoch || _history.Count - BestEpoch >= _options.Patience;

    /// <summary>Epochs done, with the share of the current one.</summary>
    public double Progress => _history.Count + (_plan is { Batches.Count: > 0 } ? (double)_position.Batches / _plan.Batches.Count : 0);

    /// <summary>Trains on one batch, or validates a few samples.</summary>
    public void Advance()
    {
        var started = _time.GetTimestamp();
        if (_plan is null)
        {
            _plan = EpochPlan.For(_data, _options.BatchSize, _options.Seed, _history.Count + 1);
            _engine.Stage(_plan.Samples);
        }

        var isTraining = _position.Batches < _plan.Batches.Count;
        if (isTraining)
        {
            var (start, count) = _plan.Batches[_position.Batches];
            _engine.Train(start, count, _options.RateAfter(Progress), _options.WeightDecay);
        }
        else if (_validation.Count > 0)
        {
            _predictions.AddRange(
                _engine.Predict(_validation.Slice(_predictions.Count, Math.Min(ValidatedAtOnce, _validation.Count - _predictions.Count)))
            );
        }

        _position = _position with
        {
            Batches = _position.Batches + (isTraining ? 1 : 0),
            Seconds = _position.Seconds + _time.GetElapsedTime(started).TotalSeconds,
        };
        if (!isTraining && _predictions.Count == _validation.Count)
        {
            EndEpoch(_plan.Samples.Count);
        }
    }

    public Checkpoint Snapshot()
    {
        CollectLoss();
        return new Checkpoint(_engine.Save(), _position, [.. _history], BestEpoch, BestWeights);
    }

    private void CollectLoss() => _position = _position with { SquaredError = _position.SquaredError + _engine.TakeSquaredError() };

    private void EndEpoch(int samples)
    {
        CollectLoss();

        // A step that ruins the weights shows in the loss only at the next step, which after the last one never comes.
        var evidence = _validation.Count > 0 ? [.. _predictions] : _engine.Save().Weights;
        var loss = evidence.All(float.IsFinite) ? _position.SquaredError / Math.Max(samples, 1) : double.NaN;
        var score = Score.RSquared(_validation.Targets, [.. _predictions]);
        var speed = samples / Math.Max(_position.Seconds, 1e-9);
        _history.Add(
            new EpochMetrics(_history.Count + 1, loss, score, speed, _position.Seconds, _time.GetUtcNow().ToUnixTimeMilliseconds())
        );

        // Where the validation set is too small for an R², every score is NaN and the last epoch is kept.
        if (!HasDiverged && (BestEpoch == 0 || !(score <= _history[BestEpoch - 1].ValR2)))
        {
            (BestEpoch, BestWeights) = (_history.Count, _engine.Save().Weights);
        }

        _predictions.Clear();
        (_position, _plan) = (new EpochPosition(), null);
    }
}
