using GenoPheno.Models.Training;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace GenoPheno.Models.Attention.Torch;

/// <summary>
/// The model of Rijal et al. 2025, as the paper writes it. B is the batch, L loci, T tokens, d the embedding size and w the width.
/// </summary>
internal sealed class TorchAttentionModel(AttentionShape shape) : ITorchNetwork
{
    /// <summary>Up to here, the scores of a batch are small enough to hold, which is the quicker way.</summary>
    public const int MostExplicitTokens = 128;

    public IReadOnlyList<long[]> Shapes =>
        [.. new WeightLayout(shape).All.Select(slice => Array.ConvertAll(slice.Shape, size => (long)size))];

    public Tensor Predict(Tensor[] weights, Tensor genotypes, Tensor environments)
    {
        var embedding = shape.Dim is null ? eye(shape.Loci, device: genotypes.device) : weights[0]; // [L, d]
        var (layers, readout, bias) = (weights[(shape.Dim is null ? 0 : 1)..^2].Chunk(3), weights[^2], weights[^1]);

        var z = genotypes.unsqueeze(-1) * embedding; // [B, L, d]
        if (shape.Token != EnvironmentToken.None)
        {
            z = WithEnvironmentToken(z, environments); // [B, T, w - 1]
        }

        z = pad(z, [0, 1], value: 1); // [B, T, w]
        foreach (var (query, key, value) in layers.Select(layer => (layer[0], layer[1], layer[2])))
        {
            z = Attend(z.matmul(query), z.matmul(key), z.matmul(value));
        }

        return bias + (z * readout).sum([1, 2]);
    }

    /// <summary>softmax(Q Kᵀ) V, each [B, T, w].</summary>
    private Tensor Attend(Tensor queries, Tensor keys, Tensor values)
    {
        if (shape.Tokens <= MostExplicitTokens)
        {
            return queries.bmm(keys.mT).softmax(-1).bmm(values);
        }

        // libtorch's kernel never holds all T × T scores, provided that it gets a head dimension and, on CUDA, an aligned
        // width. It divides the scores by √width, which the paper does not.
        var padding = queries.device_type == TorchSharp.DeviceType.CPU ? 0 : -shape.Width & 7;
        Tensor AsHead(Tensor tokens) => (padding == 0 ? tokens : pad(tokens, [0, padding])).unsqueeze(1);
        var attended = scaled_dot_product_attention(AsHead(queries * Math.Sqrt(shape.Width + padding)), AsHead(keys), AsHead(values));
        return attended.squeeze(1).narrow(-1, 0, shape.Width);
    }

    private Tensor WithEnvironmentToken(Tensor loci, Tensor environments)
    {
        var features = arange(shape.Features, device: loci.device);
        var token = (environments + shape.FirstEnvironmentFeature).view(-1, 1, 1).eq(features).to_type(loci.dtype); // [B, 1, w - 1]
        return cat([pad(loci, [0, shape.Features - shape.EmbeddingSize]), token], dim: 1);
    }
}
