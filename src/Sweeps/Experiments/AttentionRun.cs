using GenoPheno.Models.Attention;
using GenoPheno.Models.Attention.Fused;
using GenoPheno.Models.Attention.Torch;
using GenoPheno.Models.Training;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Experiments;

/// <summary>Drives the trainer from the last checkpoint to the end, and decides when to take the next.</summary>
internal sealed class AttentionRun(ExperimentJob job, Problem problem, AttemptFiles attempt, TimeProvider time, Action<RunProgress> report)
{
    private static readonly TimeSpan BetweenEpochCheckpoints = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan WithinEpochCheckpoints = TimeSpan.FromSeconds(30);

    private readonly ExperimentConfig _config = job.Config;
    private readonly AttentionShape _shape = job.Config.Shape!;

    /// <summary>Asked before every step.</summary>
    public required Func<int> Threads { get; init; }

    public Fit Train(Checkpoint start, CancellationToken stop)
    {
        var engine = CreateEngine();
        try
        {
            var trainer = Train(engine, start, stop);
            engine.Load(OptimizerState.Of(trainer.BestWeights));
            var result = new ExperimentResult(
                trainer.History[trainer.BestEpoch - 1].ValR2,
                trainer.History.Sum(epoch => epoch.Seconds),
                _shape.WeightCount,
                []
            );
            return new Fit(new AttentionModel(_shape, trainer.BestWeights), engine, result with { BestEpoch = trainer.BestEpoch });
        }
        catch
        {
            engine.Dispose();
            throw;
        }
    }

    private IAttentionEngine CreateEngine()
    {
        if (job.Engine == Engine.Fused)
        {
            return new FusedEngine(_shape, problem.Genotypes);
        }

        TorchEngine.UseThreads(job.Threads);
        return new TorchEngine(_shape, problem.Genotypes, job.Device, ExperimentCost.SamplesAtOnce(_config, job.BatchPieces));
    }

    private Trainer Train(IAttentionEngine engine, Checkpoint start, CancellationToken stop)
    {
        var options = new TrainingOptions(
            (int)_config.Number(ParameterTable.Epochs),
            (int)_config.Number(ParameterTable.BatchSize),
            _config.Number(ParameterTable.LearningRate),
            _config.Count(ParameterTable.Patience),
            _config.Seed
        )
        {
            IsCosine = _config[ParameterTable.Schedule]?.Text == ParameterTable.Cosine,
            WeightDecay = _config[ParameterTable.WeightDecay]?.Number ?? 0,
        };
        var trainer = new Trainer(engine, problem.Training, options, start, time);
        attempt.StartMetrics(start.History);

        var (savedAt, savedEpochs) = (time.GetTimestamp(), start.History.Count);
        while (!trainer.IsDone)
        {
            if (trainer.History.Count >= job.PauseAt)
            {
                attempt.SyncMetrics();
                throw new PausedException(trainer.History.Count);
            }

            (engine as FusedEngine)?.Threads = Threads();
            trainer.Advance();
            var epochs = trainer.History.Count;
            report(new RunProgress(trainer.Progress / options.Epochs, epochs, epochs == 0 ? double.NaN : trainer.History[^1].ValR2));
            var isStopping = stop.IsCancellationRequested && !trainer.IsDone;
            var isDue = time.GetElapsedTime(savedAt) >= (epochs > savedEpochs ? BetweenEpochCheckpoints : WithinEpochCheckpoints);
            if (isDue || isStopping || trainer.IsDone || epochs >= job.PauseAt)
            {
                // Metrics follow the checkpoint that holds them, so no epoch that anyone has read is ever trained again.
                attempt.WriteCheckpoint(trainer.Snapshot());
                attempt.AppendMetrics(trainer.History.Skip(savedEpochs));
                (savedAt, savedEpochs) = (time.GetTimestamp(), epochs);
            }

            if (isStopping)
            {
                throw new OperationCanceledException(stop);
            }
        }

        return trainer.HasDiverged
            ? throw new ExperimentFailedException(
                $"diverged: the loss became NaN or infinite in epoch {trainer.History.Count}; lower learning_rate or init_std"
            )
            : trainer;
    }
}
