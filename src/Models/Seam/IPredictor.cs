namespace GenoPheno.Models;

/// <summary>A model together with the genotypes that it is applied to.</summary>
public interface IPredictor : IDisposable
{
    /// <summary>Standardised predictions, one for each sample.</summary>
    float[] Predict(Samples samples);
}
