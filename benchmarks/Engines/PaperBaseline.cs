using GenoPheno.Models.Attention;
using static TorchSharp.torch;

namespace GenoPheno.Benchmarks.Engines;

/// <summary>The model as the paper formulates it, on libtorch: an L × L one-hot input, explicit softmax, and the library's Adam.</summary>
internal sealed class PaperBaseline : IDisposable
{
    private readonly Tensor _genotypes;
    private readonly Tensor _targets;
    private readonly TorchSharp.Modules.Parameter[] _weights;
    private readonly optim.Optimizer _adam;

    public PaperBaseline(Workload workload)
    {
        (_genotypes, _targets) = (tensor(workload.Values).view(-1, workload.Shape.Loci), tensor(workload.Samples.Targets));
        _weights =
        [
            .. new AttentionModel(workload.Shape, workload.Initial.Weights)
                .ToTensors()
                .Select(weight => nn.Parameter(tensor(weight.Values, [.. weight.Shape.Select(size => (long)size)]))),
        ];
        _adam = optim.Adam(_weights, lr: 0.001);
    }

    public void Train(int first)
    {
        using var scope = NewDisposeScope();
        var z = nn.functional.pad(_genotypes.narrow(0, first, Workload.BatchSize).diag_embed().matmul(_weights[0]), [0, 1], value: 1);
        foreach (var layer in _weights[1..^2].Chunk(3))
        {
            z = z.matmul(layer[0]).matmul(z.matmul(layer[1]).mT).softmax(-1).matmul(z.matmul(layer[2]));
        }

        _adam.zero_grad();
        nn.functional.mse_loss((z * _weights[^2]).sum([1, 2]) + _weights[^1], _targets.narrow(0, first, Workload.BatchSize)).backward();
        _adam.step();
    }

    public void Dispose()
    {
        _adam.Dispose();
        Array.ForEach<Tensor>([_genotypes, _targets, .. _weights], held => held.Dispose());
    }
}
