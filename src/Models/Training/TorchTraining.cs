using GenoPheno.Genetics;
using static TorchSharp.torch;

namespace GenoPheno.Models.Training;

/// <param name="weights">All weights, flat.</param>
/// <param name="genotypes">[B, L]</param>
/// <param name="environments">[B]</param>
/// <returns>[B]</returns>
internal delegate Tensor TorchNetwork(Tensor weights, Tensor genotypes, Tensor environments);

/// <summary>
/// Trains a <see cref="TorchNetwork"/> by autograd on any device. Genotypes, the epoch's order and the running loss
/// stay on the device, so a step never waits for the host.
/// </summary>
internal sealed class TorchTraining : ITrainingEngine
{
    private readonly TorchNetwork _network;
    private readonly Device _device;
    private readonly int _samplesAtOnce;
    private readonly Tensor _genotypes; // [individuals, L]
    private readonly Tensor _weights;
    private readonly Tensor _firstMoment;
    private readonly Tensor _secondMoment;
    private readonly Tensor _squaredError;
    private DeviceSamples? _staged;
    private long _steps;

    /// <param name="device">As libtorch names it: cpu, cuda, meta.</param>
    /// <param name="samplesAtOnce">A larger batch is taken in pieces whose gradients are accumulated.</param>
    public TorchTraining(TorchNetwork network, long weights, IGenotypes genotypes, string device, int samplesAtOnce)
    {
        (_network, _device, _samplesAtOnce) = (network, new Device(device), samplesAtOnce);
        _genotypes = Upload(genotypes);
        _weights = zeros(weights, device: _device, requires_grad: true);
        _firstMoment = zeros(weights, device: _device);
        _secondMoment = zeros(weights, device: _device);
        _squaredError = zeros(1, ScalarType.Float64, _device);
    }

    // libtorch's threads are fixed before its first operation.
    public void UseThreads(int threads) { }

    public void Load(OptimizerState state)
    {
        using var scope = NewDisposeScope();
        using var untracked = no_grad();
        _weights.copy_(tensor(state.Weights));
        _firstMoment.copy_(tensor(state.FirstMoment));
        _secondMoment.copy_(tensor(state.SecondMoment));
        _steps = state.Steps;
    }

    public OptimizerState Save() => new(Download(_weights), Download(_firstMoment), Download(_secondMoment), _steps);

    public void Stage(Samples samples)
    {
        _staged?.Dispose();
        _staged = new DeviceSamples(samples, _device);
    }

    // Adam on the one flat tensor is a handful of kernels, however many layers there are.
    public void Train(int start, int count, double learningRate, double weightDecay)
    {
        using var scope = NewDisposeScope();
        var (gradient, squaredError) = Differentiate(start, count);
        var (stepSize, root) = Adam.Corrections(++_steps, learningRate);
        using var untracked = no_grad();
        _squaredError.add_(squaredError);
        _firstMoment.mul_(Adam.Beta1).add_(gradient, 1 - Adam.Beta1);
        _secondMoment.mul_(Adam.Beta2).addcmul_(gradient, gradient, 1 - Adam.Beta2);
        if (weightDecay > 0)
        {
            _weights.mul_(1 - (learningRate * weightDecay));
        }

        _weights.addcdiv_(_firstMoment, _secondMoment.sqrt().div_(root).add_(Adam.Epsilon), -stepSize);
    }

    public float[] Gradient(int start, int count)
    {
        using var scope = NewDisposeScope();
        return Download(Differentiate(start, count).Gradient);
    }

    public double TakeSquaredError()
    {
        var total = _squaredError.item<double>();
        _squaredError.zero_();
        return total;
    }

    public float[] Predict(Samples samples)
    {
        using var onDevice = new DeviceSamples(samples, _device);
        using var predictions = empty(samples.Count, device: _device);
        using var untracked = no_grad();
        for (var first = 0; first < samples.Count; first += _samplesAtOnce)
        {
            using var scope = NewDisposeScope();
            var count = Math.Min(_samplesAtOnce, samples.Count - first);
            predictions.narrow(0, first, count).copy_(Forward(onDevice, first, count));
        }

        return Download(predictions);
    }

    public void Dispose()
    {
        _staged?.Dispose();
        Array.ForEach([_genotypes, _weights, _firstMoment, _secondMoment, _squaredError], tensor => tensor.Dispose());
    }

    private static float[] Download(Tensor values)
    {
        using var scope = NewDisposeScope();
        return values.numel() == 0 ? [] : values.detach().cpu().data<float>().ToArray();
    }

    private (Tensor Gradient, Tensor SquaredError) Differentiate(int start, int count)
    {
        var staged = _staged ?? throw new InvalidOperationException("No samples are staged.");
        var (gradient, squaredError) = (zeros_like(_firstMoment), zeros_like(_squaredError));
        for (var first = start; first < start + count; first += _samplesAtOnce)
        {
            using var scope = NewDisposeScope();
            var piece = Math.Min(_samplesAtOnce, start + count - first);
            var error = (Forward(staged, first, piece) - staged.Targets.narrow(0, first, piece)).square().sum();
            gradient.add_(autograd.grad([error / count], [_weights])[0]);
            squaredError.add_(error.detach());
        }

        return (gradient, squaredError);
    }

    private Tensor Forward(DeviceSamples samples, int first, int count) =>
        _network(
            _weights,
            _genotypes.index(samples.Individuals.narrow(0, first, count)),
            samples.Environments.narrow(0, first, count)
        );

    private Tensor Upload(IGenotypes genotypes)
    {
        var all = empty([genotypes.Individuals, genotypes.Loci], device: _device);
        foreach (var individuals in Enumerable.Range(0, genotypes.Individuals).Chunk(1024))
        {
            using var scope = NewDisposeScope();
            var block = new float[individuals.Length * genotypes.Loci];
            for (var row = 0; row < individuals.Length; row++)
            {
                genotypes.Read(individuals[row], block.AsSpan(row * genotypes.Loci));
            }

            all.narrow(0, individuals[0], individuals.Length).copy_(tensor(block).view(-1, genotypes.Loci));
        }

        return all;
    }

    private sealed class DeviceSamples(Samples samples, Device device) : IDisposable
    {
        public Tensor Individuals { get; } = tensor(Array.ConvertAll(samples.Individuals, index => (long)index), device: device);

        public Tensor Environments { get; } = tensor(Array.ConvertAll(samples.Environments, index => (long)index), device: device);

        public Tensor Targets { get; } = tensor(samples.Targets, device: device);

        public void Dispose() => Array.ForEach([Individuals, Environments, Targets], tensor => tensor.Dispose());
    }
}
