using System.Text.Json.Serialization;
using GenoPheno.Genetics.Storage;
using GenoPheno.Models.Attention;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Sweeps.Experiments;

/// <summary>One training run with every parameter resolved; config.json in its folder.</summary>
/// <param name="Parameters">Only those that apply.</param>
/// <param name="TrainingIndividuals">Follows from the rest; kept so that costs can be estimated without the data.</param>
public sealed record ExperimentConfig(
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
    public ModelKind Model => ModelKind.Named(Parameters[ParameterTable.Model.Name].Text);

    [JsonIgnore]
    public long Seed => (long)Number(ParameterTable.Seed);

    /// <summary>The environments that the model predicts.</summary>
    [JsonIgnore]
    public IReadOnlyList<string> Environments =>
        this[ParameterTable.Environment] is { } one ? [one.Text] : [.. Data.Environments.Select(environment => environment.Name)];

    /// <summary>Null for the baselines.</summary>
    [JsonIgnore]
    public AttentionShape? Shape => ShapeOf(Parameters, Environments.Count);

    /// <summary>Shared by the experiments that differ in nothing but how long they train.</summary>
    [JsonIgnore]
    public string Lineage => IdWithout(parameter => parameter == ParameterTable.Epochs);

    /// <summary>Shared by the experiments of one model on the same data, among which validation may choose.</summary>
    [JsonIgnore]
    public string Contest => IdWithout(parameter => parameter.ConfiguresModel);

    public ParameterValue? this[Parameter parameter] =>
        Parameters.TryGetValue(parameter.Name, out var value) ? value : default(ParameterValue?);

    /// <summary>The id hashes what decides the result, and nothing else: no names, paths, engine or device.</summary>
    public static ExperimentConfig Create(
        IReadOnlyDictionary<string, ParameterValue> parameters,
        DataReference data,
        int trainingIndividuals
    ) => new(Hash(parameters, data), parameters, data, trainingIndividuals);

    public static bool IsId(string text) => text.Length == IdLength && text.All(char.IsAsciiHexDigitLower);

    public double Number(Parameter parameter) =>
        this[parameter]?.Number ?? throw new InvalidOperationException($"{parameter.Name} is not a number in {Id}.");

    /// <summary>Null where the parameter is absent, or is a word such as "all".</summary>
    public int? Count(Parameter parameter) => (int?)this[parameter]?.Number;

    public bool IsSubjectTo(Parameter parameter) =>
        parameter == ParameterTable.Pick
            ? this[parameter] is not null
            : parameter.AppliesTo(Model, Data.Environments[0].Trait is null, this[ParameterTable.HeldOut] is not null);

    /// <summary>The experiment on the same data with other settings of the model.</summary>
    public ExperimentConfig With(IReadOnlyDictionary<string, ParameterValue> settings) =>
        Create(
            Parameters
                .Where(parameter => !settings.ContainsKey(parameter.Key))
                .Concat(settings.Where(setting => setting.Value != ParameterTable.None))
                .ToDictionary(),
            Data,
            TrainingIndividuals
        );

    internal static AttentionShape? ShapeOf(IReadOnlyDictionary<string, ParameterValue> parameters, int environments) =>
        !parameters.TryGetValue(ParameterTable.Dim.Name, out var dim)
            ? null
            : new(
                (int)parameters[ParameterTable.Loci.Name].Number!.Value,
                (int?)dim.Number,
                (int)parameters[ParameterTable.Layers.Name].Number!.Value,
                environments,
                parameters.TryGetValue(ParameterTable.EnvToken.Name, out var token)
                    ? Enum.Parse<EnvironmentToken>(token.Text, ignoreCase: true)
                    : EnvironmentToken.None
            );

    private static string Hash(IEnumerable<KeyValuePair<string, ParameterValue>> parameters, DataReference data) =>
        new ContentHash()
            .Add($"numerics {Product.Numerics}")
            .Add(
                parameters
                    .Where(parameter => !ParameterTable.IsNeutral(parameter.Key, parameter.Value))
                    .Select(parameter => $"{parameter.Key}={parameter.Value}")
                    .Order(StringComparer.Ordinal)
            )
            .Add(data.Identity())
            .ToString()[..IdLength];

    private string IdWithout(Func<Parameter, bool> isLeftOut) =>
        Hash(Parameters.Where(parameter => !isLeftOut(ParameterTable.Find(parameter.Key)!)), Data);
}
