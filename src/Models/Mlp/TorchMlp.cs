using GenoPheno.Models.Training;
using static TorchSharp.torch;

namespace GenoPheno.Models.Mlp;

/// <summary>The network, plainly. B is the batch, and L the loci.</summary>
internal sealed class TorchMlp(MlpShape shape) : ITorchNetwork
{
    public IReadOnlyList<long[]> Shapes =>
        [.. shape.Layers().SelectMany(layer => (long[][])[[layer.Inputs, layer.Outputs], [layer.Outputs]])];

    /// <param name="genotypes">[B, L], centred.</param>
    public Tensor Predict(Tensor[] weights, Tensor genotypes, Tensor environments)
    {
        var z = genotypes;
        foreach (var (index, layer) in weights.Chunk(2).Index())
        {
            z = addmm(layer[1], index == 0 ? z : nn.functional.silu(z), layer[0], beta: 1, alpha: 1); // [B, outputs]
        }

        return z.squeeze(1);
    }
}
