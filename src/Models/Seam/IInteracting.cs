namespace GenoPheno.Models;

/// <summary>A product of loci in a fitted model, in standardised units.</summary>
/// <param name="Loci">Positions among the model's loci, ascending.</param>
/// <param name="VarianceShare">The variance of this product alone, over that of the training phenotypes.</param>
internal sealed record Interaction(int[] Loci, float Effect, float StandardError, float VarianceShare);

/// <summary>A fitted model with <see cref="Abilities.Interactions"/>.</summary>
internal interface IInteracting
{
    /// <summary>Each of two loci or more.</summary>
    IReadOnlyList<Interaction> Interactions { get; }
}
