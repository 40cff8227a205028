using System.Text.Json.Serialization;
using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Sweeps.Search;

/// <summary>An experiment that builds on the best, by validation, of each of some contests.</summary>
/// <param name="Key">Differs whenever what there is to choose from does.</param>
/// <param name="Template">All of it but its inputs.</param>
internal sealed record Dependent(string Key, ExperimentConfig Template, IReadOnlyList<string> Contests)
{
    /// <summary>While planning, the experiment itself, if each contest has only one member.</summary>
    [JsonIgnore]
    public ExperimentConfig? Foreseen { get; init; }
}

/// <summary>built.json in a sweep's folder: what its agenda has chosen, for readers. The agenda itself always chooses afresh.</summary>
/// <param name="Built">By <see cref="Dependent.Key"/>.</param>
/// <param name="Finals">By <see cref="Finale.Key"/>, and then by environment.</param>
internal sealed record Choices(Dictionary<string, ExperimentConfig> Built, Dictionary<string, Dictionary<string, ExperimentConfig>> Finals)
{
    public int Format { get; init; } = 1;
}
