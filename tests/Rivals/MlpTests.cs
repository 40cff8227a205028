using GenoPheno.Models;
using GenoPheno.Models.Mlp;
using GenoPheno.Models.Training;
using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Tests.Rivals;

public class MlpTests
{
    private static readonly Panel Cross = Panel.Draw(400, 19, Panel.Epistatic);

    // A batch of 200 is two passes of the one engine, and three pieces of the other.
    [Theory]
    [InlineData(1, 1)]
    [InlineData(70, 3)]
    public void The_passes_by_hand_train_as_autograd_does(int width, int layers)
    {
        Requires.Libtorch();
        var mlp = new MlpDefinition();
        var fitting = Cross.For(mlp, ("width", width), ("layers", layers), ("epochs", 4), ("batch_size", 200), ("init_std", 0.2));

        using var fused = mlp.Fit(fitting);
        using var torch = mlp.Fit(fitting with { Means = new Means(Engine.Torch, BatchPieces: 3) });

        Assert.Equal(((MlpModel)torch.Model).Weights, ((MlpModel)fused.Model).Weights, (left, right) => Math.Abs(left - right) < 1e-4);
        Assert.Equal(torch.ValR2!.Value, fused.ValR2!.Value, 1e-4);
    }

    // libtorch's meta device holds no values, and refuses any tensor from another device, as a GPU does.
    [Fact]
    public void A_step_stays_on_its_device()
    {
        Requires.Libtorch();
        var shape = new MlpShape(Cross.Loci, 8, 2);
        using var engine = new TorchTraining(new TorchMlp(shape), Cross.Data.Genotypes, "meta", 8);
        engine.Load(OptimizerState.Initial(shape.WeightCount, 0.1, seed: 0));
        engine.Stage(Cross.Everybody);

        Assert.Null(Record.Exception(() => engine.Train(0, 20, 0.01, 0.1)));
    }
}
