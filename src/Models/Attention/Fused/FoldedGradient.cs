using GenoPheno.Numerics;

namespace GenoPheno.Models.Attention.Fused;

/// <summary>The gradient with respect to <see cref="FoldedWeights"/>, and the loss, summed over some samples.</summary>
internal sealed class FoldedGradient(AttentionShape shape, Arena arena)
{
    /// <summary>[L, d]; no rows for one-hot tokens.</summary>
    public Matrix Embedding { get; } = arena.Allocate(shape.Dim is null ? 0 : shape.Loci, shape.EmbeddingSize);

    /// <summary>Of each layer's M, [w, f].</summary>
    public Matrix[] Scoring { get; } = arena.Allocate(shape.Layers, shape.Width, shape.Features);

    /// <summary>[w, T]</summary>
    public Matrix Readout { get; } = arena.Allocate(shape.Width, shape.Tokens);

    public float Bias { get; set; }

    public double SquaredError { get; private set; }

    /// <returns>The gradient of the batch's mean squared error with respect to this prediction.</returns>
    public float AddError(float error, int batch)
    {
        SquaredError += error * error;
        return 2 * error / batch;
    }

    public void Clear()
    {
        Embedding.Clear();
        Readout.Clear();
        Array.ForEach(Scoring, matrix => matrix.Clear());
        (Bias, SquaredError) = (0, 0);
    }

    public void Add(FoldedGradient other)
    {
        Elementwise.AddScaled(other.Embedding, 1, Embedding);
        Elementwise.AddScaled(other.Readout, 1, Readout);
        for (var layer = 0; layer < Scoring.Length; layer++)
        {
            Elementwise.AddScaled(other.Scoring[layer], 1, Scoring[layer]);
        }

        Bias += other.Bias;
        SquaredError += other.SquaredError;
    }
}
