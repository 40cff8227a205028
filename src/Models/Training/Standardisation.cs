namespace GenoPheno.Models.Training;

/// <summary>The shift and scale between an environment's own units and those that models work in.</summary>
/// <param name="Borrowed">Whether the environment had too few training values, and took the others' statistics.</param>
public sealed record Standardisation(double Mean, double Deviation, bool Borrowed = false)
{
    /// <summary>Null where there are fewer than two values, or no spread.</summary>
    public static Standardisation? Of(IReadOnlyCollection<double> values)
    {
        if (values.Distinct().Take(2).Count() < 2)
        {
            return null;
        }

        var mean = values.Average();
        return new Standardisation(mean, Math.Sqrt(values.Average(value => (value - mean) * (value - mean))));
    }

    /// <summary>The average of other environments' statistics; with none to borrow from, values are left as they are.</summary>
    public static Standardisation Borrow(IEnumerable<Standardisation> others)
    {
        var known = others.DefaultIfEmpty(new Standardisation(0, 1)).ToList();
        return new Standardisation(known.Average(other => other.Mean), known.Average(other => other.Deviation), Borrowed: true);
    }

    public float Apply(double value) => (float)((value - Mean) / Deviation);

    public double Undo(float standardised) => Mean + (Deviation * standardised);
}
