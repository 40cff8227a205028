using System.Runtime.InteropServices;
using GenoPheno.Genetics;
using GenoPheno.Numerics;

namespace GenoPheno.Models.Attention.Fused;

/// <summary>
/// The individuals of a batch that go through the first layer together, and what <see cref="LocusPass"/> and <see cref="SamplePass"/>
/// hand each other. Their number is rounded up to n, whole vectors, with copies of the last one that add nothing to the gradient.
/// </summary>
internal sealed class Cohort(AttentionShape shape, Arena arena)
{
    public const int Capacity = 64;

    private readonly Matrix _byIndividual = arena.Allocate(Capacity, shape.Loci);
    private readonly Matrix _byLocus = arena.Allocate(shape.Loci, Capacity);
    private readonly Matrix _tokens = arena.Allocate(Capacity, shape.Width * Matrix.Pad(shape.Loci));
    private int _count;

    /// <summary>Each locus's token with the call 1 and with -1, [w, 2 L].</summary>
    public Matrix PureTokens { get; } = arena.Allocate(shape.Width, 2 * shape.Loci);

    /// <summary>[L, n]</summary>
    public Matrix Calls => _byLocus.ColumnRange(0, Matrix.Pad(_count));

    /// <summary>Whether every call is 1 or -1.</summary>
    public bool IsWhole { get; private set; }

    /// <summary>An environment's token is no multiple of a fixed vector, and one-hot tokens would take too much memory.</summary>
    public static bool Suits(AttentionShape shape) => shape is { Token: EnvironmentToken.None, Dim: not null };

    public static double Floats(AttentionShape shape) => Suits(shape) ? (Capacity + 2.0) * (shape.Width + 2) * Matrix.Pad(shape.Loci) : 0;

    public void Gather(IGenotypes genotypes, ReadOnlySpan<int> individuals, FoldedWeights weights)
    {
        (_count, IsWhole) = (individuals.Length, true);
        for (var i = 0; i < Calls.Columns; i++)
        {
            genotypes.Read(individuals[Math.Min(i, _count - 1)], _byIndividual.Row(i));
            IsWhole &= !MemoryMarshal.Cast<float, int>(_byIndividual.Row(i)).ContainsAnyExcept(Bits(1), Bits(-1));
        }

        Transpose.Copy(_byIndividual.RowRange(0, Calls.Columns), Calls);
        PureTokens.Row(shape.Features).Fill(1);
        for (var feature = 0; feature < shape.Features; feature++)
        {
            var pure = PureTokens.Row(feature);
            var embedding = weights.Embedding.Row(feature);
            for (var locus = 0; locus < embedding.Length; locus++)
            {
                (pure[2 * locus], pure[(2 * locus) + 1]) = (embedding[locus], -embedding[locus]);
            }
        }
    }

    /// <summary>
    /// An individual's tokens after the first layer, [w, L]. Their gradient then takes their place, with minus each token · its
    /// gradient in the last row.
    /// </summary>
    public Matrix TokensOf(int member) => _tokens.Fold(member, shape.Width, shape.Loci);

    /// <summary>One row of every individual's <see cref="TokensOf"/>, [n, L].</summary>
    public Matrix Feature(int row) => _tokens.RowRange(0, Calls.Columns).ColumnRange(row * Matrix.Pad(shape.Loci), shape.Loci);

    public void ClearCopies() => _tokens.RowRange(_count, Calls.Columns - _count).Clear();

    private static int Bits(float call) => BitConverter.SingleToInt32Bits(call);
}
