using System.Text.Json.Serialization;
using GenoPheno.Genetics.Storage;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Sweeps.Search;

/// <summary>trials.json in a sweep's folder: the points that TPE has proposed, in order, by <see cref="Study.Key"/>.</summary>
internal sealed record TrialHistory(Dictionary<string, List<ParameterValue[]>> Points)
{
    public int Format { get; init; } = 1;
}

/// <summary>One search: a model on one set of data, and the settings to try.</summary>
/// <param name="Template">Has every parameter that is not searched.</param>
/// <param name="Budget">Trials in all.</param>
/// <param name="Drawn">Those that are left to chance, and so are known from the start.</param>
public sealed record Study(ExperimentConfig Template, IReadOnlyList<Dimension> Space, int Budget, int Drawn)
{
    /// <summary>Leaves out the budget and the epochs, so that raising either continues the search.</summary>
    internal string Key => field ??= new ContentHash().Add(Template.Lineage, StoredJson.ToLine(Space)).ToString();

    /// <summary>The trials of an earlier search of this sweep that lie in the space. They take the place of as many random ones.</summary>
    [JsonInclude]
    internal IReadOnlyList<ParameterValue[]>? Kept { get; init; }

    internal Sampler Sampler => new(Space, Template.Seed);

    internal IEnumerable<ParameterValue[]> Points(TrialHistory? history) =>
        (Kept ?? [])
            .UnionBy(Sampler.Random(Drawn), Sampler.Key)
            .Take(Math.Max(Drawn, Kept?.Count ?? 0))
            .UnionBy(history?.Points.GetValueOrDefault(Key) ?? [], Sampler.Key)
            .Take(Budget);

    /// <summary>Where an experiment lies in the space; null if it lies outside, or differs in more than that and its epochs.</summary>
    internal ParameterValue[]? PointOf(ExperimentConfig experiment)
    {
        ParameterValue[] point =
        [
            .. Space.Select(dimension => experiment.Parameters.GetValueOrDefault(dimension.Name, ParameterTable.None)),
        ];
        return Space.Zip(point).All(pair => pair.First.Contains(pair.Second)) && Trial(point).Lineage == experiment.Lineage ? point : null;
    }

    internal IEnumerable<ExperimentConfig> Trials(TrialHistory? history) => Points(history).Select(Trial);

    internal ExperimentConfig Trial(ParameterValue[] point) =>
        Template.With(Space.Select(dimension => dimension.Name).Zip(point).ToDictionary());
}
