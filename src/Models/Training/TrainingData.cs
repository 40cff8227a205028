using GenoPheno.Genetics;

namespace GenoPheno.Models.Training;

/// <summary>All that fitting may see. Test phenotypes are not here, so they cannot leak.</summary>
/// <param name="Targets">[environment][individual], standardised; NaN where missing or hidden.</param>
public sealed record TrainingData(IGenotypes Genotypes, float[][] Targets, int[] Train, int[] Validation)
{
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
