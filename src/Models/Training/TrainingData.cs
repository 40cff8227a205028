using GenoPheno.Genetics;

namespace GenoPheno.Models.Training;

/// <summary>All that fitting may see. Test phenotypes are not here, so they cannot leak.</summary>
/// <param name="Targets">[environment][individual], standardised; NaN where missing or hidden.</param>
public sealed record TrainingData(IGenotypes Genotypes, float[][] Targets, int[] Train, int[] Validation)
{
    /// <summary>Lays some individuals' values out as the targets are, with NaN for the others.</summary>
    internal float[] ByIndividual(int[] individuals, IEnumerable<float> values)
    {
        var all = new float[Targets[0].Length];
        Array.Fill(all, float.NaN);
        foreach (var (individual, value) in individuals.Zip(values))
        {
            all[individual] = value;
        }

        return all;
    }

    /// <summary>Every value that some individuals have.</summary>
    public Samples ValuesOf(int[] individuals) =>
        Samples.Of(
            Targets
                .Index()
                .SelectMany(environment =>
                    individuals.Select(individual => (individual, environment.Index, Target: environment.Item[individual]))
                )
                .Where(sample => !float.IsNaN(sample.Target))
        );
}
