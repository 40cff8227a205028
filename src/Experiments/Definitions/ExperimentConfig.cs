using System.Text.Json.Serialization;
using GenoPheno.Genetics.Storage;
using GenoPheno.Models;
using GenoPheno.Models.Own;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Sweeps.Experiments;

/// <summary>One training run with every parameter resolved; config.json in its folder.</summary>
/// <param name="Parameters">Only those that apply.</param>
/// <param name="TrainingIndividuals">Follows from the rest; kept so that costs can be estimated without the data.</param>
public sealed partial record ExperimentConfig(
    string Id,
    IReadOnlyDictionary<string, ParameterValue> Parameters,
    DataReference Data,
    int TrainingIndividuals
)
{
    private const int IdLength = 16;

    public int Format { get; init; } = 1;

    public int Numerics { get; init; } = Product.Numerics;

    [JsonIgnore]
    public string ModelName => Parameters[ParameterTable.Model.Name].Text;

    /// <summary>Set for a user's own model.</summary>
    [JsonInclude]
    internal OwnProgram? Program { get; init; }

    internal Model Definition => Catalogue.ModelOf(Parameters, Program);

    internal Setting Setting => new(Parameters, this[ParameterTable.Environment] is null ? Data.Environments.Count : 1, Data.Individuals, TrainingIndividuals);

    internal Cost Cost => Definition.CostOf(Setting);

    [JsonIgnore]
    public long Seed => (long)Number(ParameterTable.Seed);

    /// <summary>The environments that the model predicts.</summary>
    [JsonIgnore]
    public IReadOnlyList<string> Environments =>
        this[ParameterTable.Environment] is { } one ? [one.Text] : [.. Data.Environments.Select(environment => environment.Name)];

    /// <summary>Shared by the experiments that differ in nothing but how long they train.</summary>
    [JsonIgnore]
    public string Lineage => IdWithout(parameter => parameter == ParameterTable.Epochs.Name);

    /// <summary>Shared by the experiments of one model on the same data, among which validation may choose.</summary>
    [JsonIgnore]
    public string Contest => IdWithout(Definition.Declares);

    public ParameterValue? this[Parameter parameter] =>
        Parameters.TryGetValue(parameter.Name, out var value) ? value : default(ParameterValue?);

    /// <summary>The id hashes what decides the result, and nothing else: no names, paths, engine or device.</summary>
    public static ExperimentConfig Create(
        IReadOnlyDictionary<string, ParameterValue> parameters,
        DataReference data,
        int trainingIndividuals
    ) => Create(parameters, data, trainingIndividuals, program: null);

    internal static ExperimentConfig Create(
        IReadOnlyDictionary<string, ParameterValue> parameters,
        DataReference data,
        int trainingIndividuals,
        OwnProgram? program
    ) => new(Hash(parameters, data, program), parameters, data, trainingIndividuals) { Program = program };

    public static bool IsId(string text) => text.Length == IdLength && text.All(char.IsAsciiHexDigitLower);

    public double Number(Parameter parameter) =>
        this[parameter]?.Number ?? throw new InvalidOperationException($"{parameter.Name} is not a number in {Id}.");

    /// <summary>Null where the parameter is absent, or is a word such as "all".</summary>
    public int? Count(Parameter parameter) => (int?)this[parameter]?.Number;

    public bool IsSubjectTo(Parameter parameter) =>
        parameter == ParameterTable.Pick
            ? this[parameter] is not null
            : parameter.AppliesTo(Definition, Data.Environments[0].Trait is null, this[ParameterTable.HeldOut] is not null);

    /// <summary>The experiment on the same data with other settings of the model.</summary>
    public ExperimentConfig With(IReadOnlyDictionary<string, ParameterValue> settings) =>
        Create(
            Parameters
                .Where(parameter => !settings.ContainsKey(parameter.Key))
                .Concat(settings.Where(setting => setting.Value != ParameterTable.None))
                .ToDictionary(),
            Data,
            TrainingIndividuals,
            Program
        );

    private static string Hash(IEnumerable<KeyValuePair<string, ParameterValue>> parameters, DataReference data, OwnProgram? program) =>
        new ContentHash()
            .Add($"numerics {Product.Numerics}")
            .Add(
                parameters
                    .Where(parameter => !ParameterTable.IsNeutral(parameter.Key, parameter.Value))
                    .Select(parameter => $"{parameter.Key}={parameter.Value}")
                    .Order(StringComparer.Ordinal)
            )
            .Add(data.Identity())
            .Add(program?.Identity() ?? [])
            .ToString()[..IdLength];

    private string IdWithout(Func<string, bool> isLeftOut) => Hash(Parameters.Where(parameter => !isLeftOut(parameter.Key)), Data, Program);
}
