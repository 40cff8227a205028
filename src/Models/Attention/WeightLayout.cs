namespace GenoPheno.Models.Attention;

public sealed record LayerSlices(WeightSlice Query, WeightSlice Key, WeightSlice Value);

/// <summary>The order of the tensors in the flat vector that engines, the optimiser and checkpoints share.</summary>
public sealed class WeightLayout
{
    private readonly List<WeightSlice> _all = [];

    public WeightLayout(AttentionShape shape)
    {
        Embedding = shape.Dim is { } dim ? Append("embedding", shape.Loci, dim) : null;
        WeightSlice Square(int layer, string role) => Append($"layers.{layer}.{role}", shape.Width, shape.Width);
        Layers =
        [
            .. Enumerable.Range(0, shape.Layers).Select(k => new LayerSlices(Square(k, "query"), Square(k, "key"), Square(k, "value"))),
        ];
        Readout = Append("readout", shape.Tokens, shape.Width);
        Bias = Append("bias", 1);
    }

    /// <summary>Null for one-hot tokens.</summary>
    public WeightSlice? Embedding { get; }

    public IReadOnlyList<LayerSlices> Layers { get; }

    public WeightSlice Readout { get; }

    public WeightSlice Bias { get; }

    public IReadOnlyList<WeightSlice> All => _all;

    public int Length { get; private set; }

    private WeightSlice Append(string name, params int[] shape)
    {
        _all.Add(new WeightSlice(name, Length, shape));
        Length = checked(Length + _all[^1].Length);
        return _all[^1];
    }
}
