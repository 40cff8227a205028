namespace GenoPheno.Models.Sparse;

/// <summary>The model as a round of the search leaves it.</summary>
/// <param name="Terms">The intercept comes first.</param>
/// <param name="Background">The ridge term's effect of each locus.</param>
/// <param name="Variance">Of the noise.</param>
/// <param name="Gain">By how much this round lowered the criterion.</param>
internal sealed record Round(
    Term[] Terms,
    double[] Effects,
    double[] StandardErrors,
    double[] Background,
    float[] Residual,
    double Variance,
    double Gain
)
{
    public double Loss => Calls.Dot(Residual, Residual) / Residual.Length;

    /// <summary>What the model leaves of other individuals' values.</summary>
    public float[] ResidualOf(Calls calls, float[] targets) =>
        calls.Residual(targets, [.. Terms, .. calls.Singles], [.. Effects, .. Background]);

    public SparseModel ToModel(Calls training)
    {
        var (additive, interactions) = (Background.ToArray(), new List<Interaction>());
        foreach (var (term, effect, error) in Terms.Zip(Effects, StandardErrors).Skip(1))
        {
            if (term.Loci is [var locus])
            {
                additive[locus] += effect;
                continue;
            }

            training.Workers.Pulse();
            var values = training.Expand(term);
            var variance = (Calls.Dot(values, values) / values.Length) - Math.Pow(Score.Widen(values).Average(), 2);
            interactions.Add(new Interaction(term.Loci, (float)effect, (float)error, (float)(effect * effect * variance)));
        }

        return new SparseModel((float)Effects[0], Array.ConvertAll(additive, effect => (float)effect), interactions);
    }
}
