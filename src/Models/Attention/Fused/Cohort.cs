using System.Runtime.InteropServices;
using GenoPheno.Genetics;
using GenoPheno.Numerics;

namespace GenoPheno.Models.Attention.Fused;

/// <summary>
/// Individuals with whole calls, who go through the first layer together, and what <see cref="LocusPass"/> and <see cref="SamplePass"/>
/// hand each other about them. L is loci, w the width and n the members.
/// </summary>
internal sealed class Cohort(AttentionShape shape, Arena arena)
{
    public const int Capacity = 64;

    private static readonly int Up = BitConverter.SingleToInt32Bits(1);
    private static readonly int Down = BitConverter.SingleToInt32Bits(-1);

    private readonly Matrix _calls = arena.Allocate(Capacity, shape.Loci);
    private readonly Matrix _callsByLocus = arena.Allocate(shape.Loci, Capacity);
    private readonly Matrix _outputs = arena.Allocate(Capacity, shape.Width * Matrix.Pad(shape.Loci));
    private readonly Matrix _gradients = arena.Allocate(shape.Loci, Capacity * Matrix.Pad(shape.Width));

    public int Count { get; private set; }

    /// <summary>[n, L]</summary>
    public Matrix Calls => _calls.RowRange(0, Count);

    /// <summary>[L, n]</summary>
    public Matrix CallsByLocus => _callsByLocus.ColumnRange(0, Count);

    /// <summary>
    /// An environment's token is no multiple of a fixed vector, one-hot tokens would take too much memory, and a few individuals would
    /// not repay the tables.
    /// </summary>
    public static bool Suits(AttentionShape shape, int size) => shape is { Token: EnvironmentToken.None, Dim: not null } && size >= 16;

    public static double Floats(AttentionShape shape) =>
        Suits(shape, Capacity) ? 2.0 * Capacity * (Matrix.Pad(shape.Width) + 1) * Matrix.Pad(shape.Loci) : 0;

    /// <returns>False unless every call is 1 or -1.</returns>
    public bool TryGather(IGenotypes genotypes, ReadOnlySpan<int> individuals)
    {
        Count = individuals.Length;
        for (var member = 0; member < Count; member++)
        {
            genotypes.Read(individuals[member], _calls.Row(member));
            if (MemoryMarshal.Cast<float, int>(_calls.Row(member)).ContainsAnyExcept(Up, Down))
            {
                return false;
            }
        }

        Transpose.Copy(Calls, CallsByLocus);
        return true;
    }

    /// <summary>A member's tokens after the first layer, not yet divided by the sums, whose inverses are the last row. [w, L]</summary>
    public Matrix OutputOf(int member) => _outputs.Fold(member, shape.Width, shape.Loci);

    /// <summary>One row of every member's <see cref="OutputOf"/>, [n, L].</summary>
    public Matrix OutputRow(int row) => _outputs.RowRange(0, Count).ColumnRange(row * Matrix.Pad(shape.Loci), shape.Loci);

    /// <summary>The gradient of the undivided tokens, and in the last column that of the sums. [L, w]</summary>
    public Matrix GradientOf(int member) => _gradients.ColumnRange(member * Matrix.Pad(shape.Width), shape.Width);

    /// <summary>One row of every member's <see cref="GradientOf"/>, [n, w].</summary>
    public Matrix GradientAt(int locus) => _gradients.Fold(locus, Count, shape.Width);
}
