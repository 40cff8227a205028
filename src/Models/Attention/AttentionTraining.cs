using GenoPheno.Models.Attention.Fused;
using GenoPheno.Models.Training;

namespace GenoPheno.Models.Attention;

/// <summary>Either attention engine, as the shared trainer uses it.</summary>
internal sealed class AttentionTraining(IAttentionEngine engine) : ITrainingEngine
{
    // libtorch's threads are fixed before its first operation.
    public void UseThreads(int threads) => (engine as FusedEngine)?.Threads = threads;

    public void Load(OptimizerState state) => engine.Load(state);

    public OptimizerState Save() => engine.Save();

    public void Stage(Samples samples) => engine.Stage(samples);

    public void Train(int start, int count, double learningRate, double weightDecay) =>
        engine.Train(start, count, learningRate, weightDecay);

    public double TakeSquaredError() => engine.TakeSquaredError();

    public float[] Predict(Samples samples) => engine.Predict(samples);

    public void Dispose() => engine.Dispose();
}
