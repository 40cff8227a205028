using GenoPheno.Genetics;

namespace GenoPheno.Models;

/// <summary>A fitted model with <see cref="Abilities.AttentionMaps"/>.</summary>
internal interface IAttending
{
    /// <summary>For each layer, [query, key]: the loci, and then any environments.</summary>
    float[][,] MeanAttention(IGenotypes genotypes, int[] individuals, Action<double> report);
}
