namespace GenoPheno.Models;

/// <summary>Measurements: who, in which environment, and the standardised value.</summary>
public sealed record Samples(int[] Individuals, int[] Environments, float[] Targets)
{
    public int Count => Individuals.Length;

    public static Samples Of(IEnumerable<(int Individual, int Environment, float Target)> samples)
    {
        var all = samples.ToList();
        return new Samples([.. all.Select(s => s.Individual)], [.. all.Select(s => s.Environment)], [.. all.Select(s => s.Target)]);
    }

    /// <summary>Samples to predict, with no targets.</summary>
    public static Samples In(int environment, int[] individuals) => Of(individuals.Select(individual => (individual, environment, 0f)));

    public Samples Slice(int start, int count) =>
        new(Individuals[start..(start + count)], Environments[start..(start + count)], Targets[start..(start + count)]);
}
