using GenoPheno.Genetics;
using GenoPheno.Models.Storage;

namespace GenoPheno.Models;

/// <summary>Trained weights, apart from any genotypes.</summary>
public interface IFittedModel
{
    IEnumerable<NamedTensor> ToTensors();

    IPredictor ApplyTo(IGenotypes genotypes, int threads = 1);

    /// <summary>
    /// For one background after another, each locus's effect size: half the difference of the standardised predictions with it at 1
    /// and at -1.
    /// </summary>
    IEnumerable<float[]> Effects(IEnumerable<float[]> backgrounds, int environment, int threads = 1);
}
