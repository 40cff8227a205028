namespace GenoPheno.Models.Attention;

public enum EnvironmentToken
{
    /// <summary>A model of one environment.</summary>
    None,

    /// <summary>The one-hot environment has features of its own.</summary>
    Separate,

    /// <summary>The one-hot environment uses the first features of the embedding.</summary>
    Shared,
}

/// <summary>Where one weight tensor lies in the flat vector of all weights.</summary>
public sealed record WeightSlice(string Name, int Offset, int[] Shape)
{
    public int Length => Shape.Aggregate(1, (product, size) => checked(product * size));

    public Span<float> In(float[] weights) => weights.AsSpan(Offset, Length);
}

/// <summary>The sizes of an attention model.</summary>
/// <param name="Dim">d; null fixes the embedding to the identity.</param>
public sealed record AttentionShape(int Loci, int? Dim, int Layers, int Environments = 1, EnvironmentToken Token = EnvironmentToken.None)
{
    public int EmbeddingSize => Dim ?? Loci;

    public int Tokens => Token == EnvironmentToken.None ? Loci : Loci + 1;

    /// <summary>The length of a token before the 1 is appended.</summary>
    public int Features => Token == EnvironmentToken.Separate ? EmbeddingSize + Environments : EmbeddingSize;

    public int Width => Features + 1;

    /// <summary>The feature that is 1 in the token of the first environment.</summary>
    public int FirstEnvironmentFeature => Token == EnvironmentToken.Separate ? EmbeddingSize : 0;

    public long WeightCount => ((long)Loci * (Dim ?? 0)) + (3L * Layers * Width * Width) + ((long)Tokens * Width) + 1;

    /// <summary>Floating-point operations to train on one sample: a forward pass and, at twice its cost, a backward one.</summary>
    public double OperationsPerSample => 3.0 * Layers * ((2.0 * Tokens * Width * Width) + (4.0 * Tokens * Tokens * Width));
}
