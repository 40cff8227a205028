using GenoPheno.Genetics;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Parameters;
using static GenoPheno.Models.Training.TrainingParameters;

namespace GenoPheno.Models.Training;

/// <summary>
/// A model that is trained by gradient steps, epoch after epoch. It supplies an engine, and gets checkpoints, pausing, early stopping
/// and training on from here.
/// </summary>
internal abstract class EpochModel : Model
{
    private const double ValidationPerTrainingIndividual = 0.15 / 0.85;
    private const string ChosenEpochs = "chosen_epochs";

    private static readonly TimeSpan BetweenEpochCheckpoints = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan WithinEpochCheckpoints = TimeSpan.FromSeconds(30);

    public override IReadOnlyList<Parameter> Parameters => All;

    public override Abilities Abilities => Abilities.Epochs;

    public override string? EngineName => null;

    public override void Check(Setting setting, Func<Parameter, Place> placeOf)
    {
        if (setting.Number(BatchSize) < setting.Environments)
        {
            throw new InputException(
                placeOf(BatchSize),
                $"batch_size must be at least {setting.Environments}, one individual for each environment"
            );
        }
    }

    public sealed override Fit Fit(Fitting fitting)
    {
        var (setting, weights) = (fitting.Setting, WeightCount(fitting.Setting));
        if (weights > Array.MaxLength / sizeof(float) / 4)
        {
            throw new ExperimentFailedException(
                $"cannot fit in memory: {weights:N0} weights are more than a checkpoint can hold; use a smaller model"
            );
        }

        // A refit follows the earlier fit's schedule as far as its best epoch.
        var options = fitting.SettledChoice(ChosenEpochs) is { } settled
            ? Options(setting) with { LastEpoch = (int)settled, Patience = null }
            : Options(setting);

        // A cosine's every step depends on where it ends, so no other experiment's checkpoint lies on its way; nor on a refit's.
        var start = fitting.Attempt.Resume(mayInherit: !options.IsCosine && fitting.Settled is null)
            ?? Checkpoint.Start(OptimizerState.Initial(weights, setting.Number(InitStd), setting.Seed));
        var (engine, withWeights) = Prepare(fitting);
        try
        {
            var trainer = new Trainer(engine, fitting.Data, options, start, fitting.Time);
            Train(trainer, engine, options, fitting);
            engine.Load(OptimizerState.Of(trainer.BestWeights));
            return new Fit(withWeights(trainer.BestWeights), engine, weights)
            {
                ValR2 = trainer.History[trainer.BestEpoch - 1].ValR2,
                Seconds = trainer.History.Sum(epoch => epoch.Seconds),
                BestEpoch = trainer.BestEpoch,
                Chosen = new() { [ChosenEpochs] = trainer.BestEpoch },
            };
        }
        catch
        {
            engine.Dispose();
            throw;
        }
    }

    /// <param name="perSample">The operations to train on one: a forward pass and, at twice its cost, a backward one.</param>
    protected static Cost CostOfEpochs(Setting setting, double perSample)
    {
        // Validation is a forward pass in every environment.
        var samples = setting.TrainingIndividuals * (1 + (ValidationPerTrainingIndividual * setting.Environments / 3));
        return new Cost(setting.Number(Epochs) * samples * perSample, perSample / 3) { Step = setting.Number(BatchSize) * perSample };
    }

    protected static int SamplesAtOnce(Setting setting, Means means) =>
        (int)Math.Ceiling(Math.Min(setting.Number(BatchSize), setting.TrainingIndividuals) / means.BatchPieces);

    protected abstract long WeightCount(Setting setting);

    /// <returns>The engine, and how to make a model of the weights that it trains.</returns>
    protected abstract (ITrainingEngine Engine, Func<float[], IFittedModel> WithWeights) Prepare(Fitting fitting);

    /// <summary>Drives the trainer to the end, and decides when to take a checkpoint.</summary>
    private static void Train(Trainer trainer, ITrainingEngine engine, TrainingOptions options, Fitting fitting)
    {
        var (attempt, time) = (fitting.Attempt, fitting.Time);
        attempt.StartMetrics(trainer.History);
        var (savedAt, savedEpochs) = (time.GetTimestamp(), trainer.History.Count);
        while (!trainer.IsDone)
        {
            if (trainer.History.Count >= fitting.PauseAt)
            {
                throw new PausedException(trainer.History.Count);
            }

            engine.UseThreads(fitting.Threads());
            trainer.Advance();
            var epochs = trainer.History.Count;
            fitting.Report(
                new RunProgress(trainer.Progress / options.LastEpoch, epochs, epochs == 0 ? double.NaN : trainer.History[^1].ValR2)
            );
            var isStopping = fitting.Stop.IsCancellationRequested && !trainer.IsDone;
            var isDue = time.GetElapsedTime(savedAt) >= (epochs > savedEpochs ? BetweenEpochCheckpoints : WithinEpochCheckpoints);
            if (isDue || isStopping || trainer.IsDone || epochs >= fitting.PauseAt)
            {
                // Metrics follow the checkpoint that holds them, so no epoch that anyone has read is ever trained again.
                attempt.WriteCheckpoint(trainer.Snapshot());
                attempt.AppendMetrics(trainer.History.Skip(savedEpochs));
                (savedAt, savedEpochs) = (time.GetTimestamp(), epochs);
            }

            if (isStopping)
            {
                throw new OperationCanceledException(fitting.Stop);
            }
        }

        if (trainer.HasDiverged)
        {
            throw new ExperimentFailedException(
                $"diverged: the loss became NaN or infinite in epoch {trainer.History.Count}; lower learning_rate or init_std"
            );
        }
    }
}
