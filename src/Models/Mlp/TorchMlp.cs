using static TorchSharp.torch;

namespace GenoPheno.Models.Mlp;

/// <summary>The network, plainly. B is the batch, and L the loci.</summary>
internal sealed class TorchMlp(MlpShape shape)
{
    private readonly DenseLayer[] _layers = [.. shape.Layers()];

    /// <param name="weights">All weights, flat.</param>
    /// <param name="genotypes">[B, L], centred.</param>
    /// <returns>[B]</returns>
    public Tensor Predict(Tensor weights, Tensor genotypes)
    {
        var parts = weights.split([.. _layers.SelectMany(layer => (long[])[(long)layer.Inputs * layer.Outputs, layer.Outputs])]);
        var z = genotypes;
        foreach (var (index, layer) in _layers.Index())
        {
            var input = index == 0 ? z : nn.functional.silu(z);
            z = input.matmul(parts[2 * index].view(layer.Inputs, layer.Outputs)) + parts[(2 * index) + 1]; // [B, outputs]
        }

        return z.squeeze(1);
    }
}
