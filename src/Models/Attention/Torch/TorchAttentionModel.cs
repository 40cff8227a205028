using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace GenoPheno.Models.Attention.Torch;

/// <summary>
/// The model of Rijal et al. 2025, as the paper writes it. B is the batch, L loci, T tokens, d the embedding size and w the width.
/// </summary>
internal sealed class TorchAttentionModel(AttentionShape shape)
{
    /// <summary>Up to here, the scores of a batch are small enough to hold, which is the quicker way.</summary>
    public const int MostExplicitTokens = 128;

    private readonly WeightLayout _layout = new(shape);

    /// <param name="weights">All weights, flat.</param>
    /// <param name="genotypes">[B, L]</param>
    /// <param name="environments">[B]</param>
    /// <returns>[B]</returns>
    public Tensor Predict(Tensor weights, Tensor genotypes, Tensor environments)
    {
        var tensors = _layout
            .All.Zip(weights.split([.. _layout.All.Select(slice => (long)slice.Length)]))
            .ToDictionary(pair => pair.First, pair => pair.Second.view([.. pair.First.Shape.Select(size => (long)size)]));

        var embedding = _layout.Embedding is { } learned ? tensors[learned] : eye(shape.Loci, device: weights.device); // [L, d]
        var z = genotypes.unsqueeze(-1) * embedding; // [B, L, d]
        if (shape.Token != EnvironmentToken.None)
        {
            z = WithEnvironmentToken(z, environments); // [B, T, w - 1]
        }

        z = pad(z, [0, 1], value: 1); // [B, T, w]
        foreach (var layer in _layout.Layers)
        {
            z = Attend(z.matmul(tensors[layer.Query]), z.matmul(tensors[layer.Key]), z.matmul(tensors[layer.Value]));
        }

        return tensors[_layout.Bias] + (z * tensors[_layout.Readout]).sum([1, 2]);
    }

    /// <summary>softmax(Q Kᵀ) V, each [B, T, w].</summary>
    private Tensor Attend(Tensor queries, Tensor keys, Tensor values)
    {
        if (shape.Tokens <= MostExplicitTokens)
        {
            return queries.matmul(keys.mT).softmax(-1).matmul(values);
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
