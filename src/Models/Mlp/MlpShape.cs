namespace GenoPheno.Models.Mlp;

/// <summary>One dense layer's place among the flat weights: its matrix, [inputs, outputs], and then its biases.</summary>
internal sealed record DenseLayer(string Name, int Start, int Inputs, int Outputs)
{
    public Range Matrix => Start..(Start + (Inputs * Outputs));

    public Range Biases => Matrix.End..(Matrix.End.Value + Outputs);
}

/// <param name="Depth">The hidden layers.</param>
internal sealed record MlpShape(int Loci, int Width, int Depth)
{
    /// <summary>The number of loci at which they go in unscaled.</summary>
    private const double UnscaledLoci = 128;

    public long WeightCount => ((Loci + 1L) * Width) + ((Depth - 1L) * (Width + 1) * Width) + Width + 1;

    /// <summary>With it, the same initial weights and learning rate suit ten loci and ten thousand.</summary>
    public float InputScale => (float)Math.Sqrt(UnscaledLoci / Loci);

    /// <summary>The hidden layers, and then the output.</summary>
    public IEnumerable<DenseLayer> Layers()
    {
        for (var (index, start) = (0, 0); index <= Depth; index++)
        {
            var layer = new DenseLayer($"layers.{index}", start, index == 0 ? Loci : Width, index == Depth ? 1 : Width);
            yield return layer;
            start = layer.Biases.End.Value;
        }
    }
}
