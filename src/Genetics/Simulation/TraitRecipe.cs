namespace GenoPheno.Genetics.Simulation;

public enum CoefficientLaw
{
    Gaussian,
    Exponential,
}

/// <param name="Epsilon">1 is purely additive and 0 purely epistatic.</param>
/// <param name="Noise">The noise's share of the standard deviation of the noiseless trait.</param>
/// <param name="Order">Loci in each interaction.</param>
public sealed record TraitRecipe(double Epsilon, CoefficientLaw Coefficients, double Noise, int Order, long Seed)
{
    /// <summary>The R² of the true map itself.</summary>
    public static double NoiseCeiling(double noise) => 1 / (1 + (noise * noise));

    /// <summary>How many distinct interactions there are to draw from, counted no further than <paramref name="loci"/>.</summary>
    public static int InteractionCount(int loci, int order)
    {
        // There are at least as many k-subsets as loci, except for k = 0, k = loci and beyond.
        return order > loci ? 0
            : order == loci ? 1
            : loci;
    }
}
