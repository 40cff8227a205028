using System.Text.Json.Serialization;
using GenoPheno.Genetics.Storage;
using GenoPheno.Models.Own;
using GenoPheno.Models.Training;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Sweeps.Experiments;

/// <param name="Mean">Stands in for a missing call.</param>
/// <param name="Alleles">Null where the training genotypes named none.</param>
/// <param name="Position">Among all the loci of the training genotypes, from 0.</param>
public sealed record CardLocus(string Name, float Mean, Alleles? Alleles, int Position);

public sealed record CardEnvironment(string Name, Standardisation Scale);

/// <summary>
/// What it takes, beside the weights, to apply a model to new genotypes. It travels in the metadata of model.safetensors.
/// </summary>
/// <param name="Coding">How the training genotypes were written.</param>
public sealed record ModelCard(
    IReadOnlyDictionary<string, ParameterValue> Parameters,
    IReadOnlyList<CardLocus> Loci,
    IReadOnlyList<CardEnvironment> Environments,
    string? Coding
)
{
    public const string MetadataKey = "genopheno";

    internal const int CurrentFormat = 1;

    public int Format { get; init; } = CurrentFormat;

    /// <summary>How many loci the training genotypes had.</summary>
    public int DataLoci { get; init; }

    public bool HasHeterozygotes { get; init; }

    /// <summary>Set for a user's own model.</summary>
    [JsonInclude]
    internal OwnProgram? Program { get; init; }

    internal static ModelCard Of(ExperimentConfig config, Problem problem) =>
        new(
            config.Parameters,
            [
                .. problem.Loci.Zip(problem.LocusMeans, (locus, mean) =>
                    new CardLocus(problem.Manifest.Loci[locus], mean, problem.Labels?.Alleles?[locus], locus)
                ),
            ],
            [.. problem.Environments.Select(environment => new CardEnvironment(environment.Name, environment.Scale))],
            problem.Labels?.Coding
        )
        {
            Program = config.Program,
            DataLoci = problem.Manifest.Loci.Count,
            HasHeterozygotes = problem.Labels?.HasHeterozygotes ?? false,
        };
}
