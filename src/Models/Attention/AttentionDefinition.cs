using GenoPheno.Genetics;
using GenoPheno.Models.Attention.Fused;
using GenoPheno.Models.Attention.Torch;
using GenoPheno.Models.Training;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Parameters;
using static GenoPheno.Models.Attention.AttentionParameters;

namespace GenoPheno.Models.Attention;

/// <summary>The paper's model, of one environment or of all at once.</summary>
internal sealed class AttentionDefinition(bool isMultiEnvironment) : EpochModel
{
    // Rough figures, in operations that would take as long; the planning benchmark shows how near they come.
    private const double SoftmaxPerScore = 30;
    private const double PerSample = 5e5;

    public override string Name => isMultiEnvironment ? "multi-attention" : "attention";

    public override string Family => "attention";

    public override IReadOnlyList<Parameter> Parameters =>
        field ??= [Dim, Layers, .. isMultiEnvironment ? [EnvToken] : (Parameter[])[], .. base.Parameters];

    public override Abilities Abilities =>
        base.Abilities
        | Abilities.Gpu
        | Abilities.AttentionMaps
        | Abilities.Export
        | (isMultiEnvironment ? Abilities.ManyEnvironments : Abilities.None);

    public static AttentionShape ShapeOf(Setting setting) =>
        new(
            setting.Loci,
            setting.Count(Dim),
            (int)setting.Number(Layers),
            setting.Environments,
            setting[EnvToken] is { } token ? Enum.Parse<EnvironmentToken>(token.Text, ignoreCase: true) : EnvironmentToken.None
        );

    /// <summary>Tokens are padded to whole vectors, softmax is not free, and neither is a sample's bookkeeping.</summary>
    public static double Slowdown(AttentionShape shape)
    {
        var padded = Math.Ceiling(shape.Tokens / 16.0) * 16;
        return (padded / shape.Tokens)
            + (((shape.Layers * padded * shape.Tokens * SoftmaxPerScore) + PerSample) / shape.OperationsPerSample);
    }

    public override void Check(Setting setting, Func<Parameter, Place> placeOf)
    {
        if (ShapeOf(setting) is { Token: EnvironmentToken.Shared } shape && shape.EmbeddingSize < shape.Environments)
        {
            throw new InputException(
                placeOf(EnvToken),
                $"env_token: shared needs a dim of at least {shape.Environments}, the number of environments"
            );
        }

        base.Check(setting, placeOf);
    }

    public override Cost CostOf(Setting setting) =>
        CostOfEpochs(setting, ShapeOf(setting).OperationsPerSample) with { Slowdown = Slowdown(ShapeOf(setting)) };

    public override double Bytes(Setting setting, Means means) =>
        means.Engine == Engine.Fused
            ? FusedEngine.Bytes(ShapeOf(setting), means.Threads)
            : TorchEngine.Bytes(ShapeOf(setting), setting.Individuals, SamplesAtOnce(setting, means));

    public override IFittedModel Load(Setting setting, SavedModel saved) => AttentionModel.FromTensors(ShapeOf(setting), saved.Tensors);

    protected override long WeightCount(Setting setting) => ShapeOf(setting).WeightCount;

    protected override (ITrainingEngine, Func<float[], IFittedModel>) Prepare(Fitting fitting) =>
        (CreateEngine(fitting), weights => new AttentionModel(ShapeOf(fitting.Setting), weights));

    private static AttentionTraining CreateEngine(Fitting fitting)
    {
        var (shape, means, genotypes) = (ShapeOf(fitting.Setting), fitting.Means, fitting.Data.Genotypes);
        if (means.Engine == Engine.Fused)
        {
            return new AttentionTraining(new FusedEngine(shape, genotypes));
        }

        TorchEngine.UseThreads(means.Threads);
        return new AttentionTraining(new TorchEngine(shape, genotypes, means.Device, SamplesAtOnce(fitting.Setting, means)));
    }
}
