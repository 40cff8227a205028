using GenoPheno.Genetics;
using GenoPheno.Models.Training;
using static TorchSharp.torch;

namespace GenoPheno.Models.Attention.Torch;

/// <summary>Trains <see cref="TorchAttentionModel"/> by autograd on any device.</summary>
/// <param name="device">As libtorch names it: cpu, cuda, meta.</param>
/// <param name="samplesAtOnce">A larger batch is taken in pieces whose gradients are accumulated.</param>
public sealed class TorchEngine(AttentionShape shape, IGenotypes genotypes, string device, int samplesAtOnce) : IAttentionEngine
{
    private readonly TorchTraining _training = new(new TorchAttentionModel(shape), genotypes, device, samplesAtOnce);

    /// <summary>An upper estimate of the device memory that training takes, beyond libtorch itself.</summary>
    public static double Bytes(AttentionShape shape, long individuals, int samplesAtOnce) =>
        sizeof(float)
        * (
            ((double)individuals * shape.Loci)
            + (12.0 * shape.WeightCount)
            + (samplesAtOnce * ((8.0 * shape.Layers) + 8) * shape.Tokens * (shape.Width + TorchAttentionModel.MostExplicitTokens / 4))
        );

    /// <summary>Loads libtorch. Its thread count can be trusted to take effect only before the first operation.</summary>
    public static void UseThreads(int threads) => set_num_threads(threads);

    public void Load(OptimizerState state) => _training.Load(state);

    public OptimizerState Save() => _training.Save();

    public void Stage(Samples samples) => _training.Stage(samples);

    public void Train(int start, int count, double learningRate, double weightDecay = 0) =>
        _training.Train(start, count, learningRate, weightDecay);

    public float[] Gradient(int start, int count) => _training.Gradient(start, count);

    public double TakeSquaredError() => _training.TakeSquaredError();

    public float[] Predict(Samples samples) => _training.Predict(samples);

    public void Dispose() => _training.Dispose();
}
