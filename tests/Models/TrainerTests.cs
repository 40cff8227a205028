using CsCheck;
using GenoPheno.Models;
using GenoPheno.Models.Attention;
using GenoPheno.Models.Attention.Fused;
using GenoPheno.Models.Training;
using Microsoft.Extensions.Time.Testing;

namespace GenoPheno.Tests.Models;

public class TrainerTests
{
    private static readonly EngineCase Model = EngineCase.Random(new AttentionShape(9, 4, 2), 120, seed: 0);
    private static readonly TrainingData Data = new(
        Model.Genotypes,
        [Model.Samples.Targets],
        [.. Enumerable.Range(0, 90)],
        [.. Enumerable.Range(90, 30)]
    );
    private static readonly TrainingOptions Options = new(Epochs: 8, BatchSize: 16, LearningRate: 0.02, Patience: null, Seed: 5);

    [Fact]
    public void Training_cut_at_any_step_goes_on_to_the_very_same_weights()
    {
        var whole = Train(Options);
        Gen.Int[1, 55]
            .Check(20, steps =>
            {
                var resumed = Train(Options, Checkpoint.Read(Bytes(Train(Options, steps: steps))));

                Assert.Equal(whole.Optimizer.Weights, resumed.Optimizer.Weights);
                Assert.Equal(whole.BestWeights, resumed.BestWeights);
                Assert.Equal(whole.History.Select(epoch => epoch.ValR2), resumed.History.Select(epoch => epoch.ValR2));
            });
    }

    [Fact]
    public void The_weights_that_are_kept_are_those_of_the_best_validation_epoch()
    {
        var end = Train(Options);
        using var engine = (Model with { Weights = end.BestWeights }).On("fused");
        var validation = Data.ValuesOf(Data.Validation);

        Assert.InRange(end.BestEpoch, 1, Options.Epochs - 1);
        Assert.Equal(end.History.Max(epoch => epoch.ValR2), Score.RSquared(validation.Targets, engine.Predict(validation)));
    }

    [Fact]
    public void Patience_ends_training_that_many_epochs_after_the_best()
    {
        var end = Train(Options with { Epochs = 500, Patience = 3 });

        Assert.Equal(end.BestEpoch + 3, end.History.Count);
    }

    [Fact]
    public void A_damaged_checkpoint_is_never_believed()
    {
        var bytes = Bytes(Train(Options, steps: 10));
        Gen.Int[0, bytes.Length - 1].Check(200, length => Assert.Throws<InvalidDataException>(() => Checkpoint.Read(bytes[..length])));

        bytes[^20] ^= 1;
        Assert.Throws<InvalidDataException>(() => Checkpoint.Read(bytes));
    }

    [Fact]
    public void A_batch_deals_each_individual_to_one_environment_and_drops_missing_values()
    {
        float[] present = new float[120],
            missing = [.. Enumerable.Repeat(float.NaN, 120)];
        var plan = EpochPlan.For(Data with { Targets = [present, present, missing] }, batchSize: 16, seed: 0, epoch: 1);

        Assert.Equal(6, plan.Batches.Count);
        Assert.All(plan.Batches, batch =>
            Assert.Equal([0, 0, 0, 0, 0, 1, 1, 1, 1, 1], plan.Samples.Slice(batch.Start, batch.Count).Environments.Order())
        );
        Assert.Distinct(plan.Samples.Individuals);
        Assert.NotEqual(EpochPlan.For(Data, 16, 0, epoch: 1).Samples.Individuals, EpochPlan.For(Data, 16, 0, epoch: 2).Samples.Individuals);
    }

    private static Checkpoint Train(TrainingOptions options, Checkpoint? start = null, int steps = int.MaxValue)
    {
        using var engine = new FusedEngine(Model.Shape, Model.Genotypes);
        var trainer = new Trainer(
            engine,
            Data,
            options,
            start ?? Checkpoint.Start(OptimizerState.Of(Model.Weights)),
            new FakeTimeProvider()
        );
        for (; steps > 0 && !trainer.IsDone; steps--)
        {
            trainer.Advance();
        }

        return trainer.Snapshot();
    }

    private static byte[] Bytes(Checkpoint checkpoint)
    {
        using var stream = new MemoryStream();
        checkpoint.Write(stream);
        return stream.ToArray();
    }
}
