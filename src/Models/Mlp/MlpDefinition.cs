using GenoPheno.Models.Training;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Parameters;
using static GenoPheno.Models.Training.TrainingParameters;

namespace GenoPheno.Models.Mlp;

/// <summary>A plain network: dense layers of one width, with SiLU between them.</summary>
internal sealed class MlpDefinition : EpochModel
{
    // In operations that would take as long.
    private const double PerUnit = 400;
    private const double PerLocus = 200;
    private const double AdamPerWeight = 300;

    private static readonly Parameter Width =
        new("width", Domain.Whole(1, 1_000_000), 128, Scope.Models, "Width") { Meaning = "The units in each hidden layer." };

    private static readonly Dictionary<Parameter, ParameterValue> Defaults = new()
    {
        [Layers] = 2,
        [Epochs] = 60,
        [BatchSize] = 128,
        [LearningRate] = 0.003,
        [InitStd] = 0.05,
        [Schedule] = ParameterTable.Cosine,
        [WeightDecay] = 0.1,
    };

    public override string Name => "mlp";

    public override IReadOnlyList<Parameter> Parameters => field ??= [Width, Layers, .. base.Parameters];

    public override Abilities Abilities => base.Abilities | Abilities.Gpu | Abilities.Export;

    public override ParameterValue? DefaultOf(Parameter parameter) =>
        Defaults.TryGetValue(parameter, out var value) ? value : parameter.Default;

    public override Cost CostOf(Setting setting)
    {
        var shape = ShapeOf(setting);
        var (products, activations) = (6.0 * shape.WeightCount, PerUnit * shape.Width * shape.Depth);
        var others = activations + (PerLocus * shape.Loci) + (AdamPerWeight * shape.WeightCount / setting.Number(BatchSize));
        return CostOfEpochs(setting, products) with
        {
            Slowdown = 1 + (others / products),
            Effect = (4.0 * (shape.WeightCount - ((double)shape.Loci * shape.Width))) + activations,
        };
    }

    public override double Bytes(Setting setting, Means means)
    {
        var shape = ShapeOf(setting);
        var (rows, genotypes) = means.Engine == Engine.Fused
            ? (MlpPass.MostRows, 0.0)
            : (SamplesAtOnce(setting, means), (double)setting.Individuals * shape.Loci);
        var perRow = (2.0 * shape.Loci) + (6.0 * shape.Depth * (shape.Width + 32));
        return sizeof(float) * (genotypes + (20.0 * shape.WeightCount) + (rows * perRow));
    }

    public override IFittedModel Load(Setting setting, SavedModel saved) => MlpModel.FromTensors(ShapeOf(setting), saved.Tensors);

    protected override long WeightCount(Setting setting) => ShapeOf(setting).WeightCount;

    protected override (ITrainingEngine, Func<float[], IFittedModel>) Prepare(Fitting fitting)
    {
        var (shape, data) = (ShapeOf(fitting.Setting), fitting.Data);
        var means = Array.ConvertAll(LocusMoments.Of(data.Genotypes, data.Train, fitting.Pulse).Means, mean => (float)mean);
        var centred = new CentredGenotypes(data.Genotypes, means, shape.InputScale);
        ITrainingEngine engine = fitting.Means.Engine == Engine.Fused ? new FusedMlp(shape, centred) : OnLibtorch(fitting, centred);
        return (engine, weights => new MlpModel(shape, means, weights));
    }

    private static MlpShape ShapeOf(Setting setting) => new(setting.Loci, (int)setting.Number(Width), (int)setting.Number(Layers));

    private static TorchTraining OnLibtorch(Fitting fitting, CentredGenotypes centred)
    {
        // libtorch's sums on a CPU depend on the number of threads.
        TorchSharp.torch.set_num_threads(1);
        var (shape, means) = (ShapeOf(fitting.Setting), fitting.Means);
        return new TorchTraining(new TorchMlp(shape), centred, means.Device, SamplesAtOnce(fitting.Setting, means));
    }
}
