using GenoPheno.Models.Export;

namespace GenoPheno.Models;

/// <summary>A fitted model with <see cref="Abilities.Export"/>.</summary>
internal interface IExportable
{
    /// <param name="genotypes">[N, L], with nothing missing.</param>
    /// <returns>For each environment, the standardised predictions, [N].</returns>
    IReadOnlyList<string> Express(OnnxGraph graph, string genotypes);
}
