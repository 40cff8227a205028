using System.Text.Json.Serialization;
using GenoPheno.Genetics.Storage;
using GenoPheno.Models.Attention;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Sweeps.Experiments;

/// <summary>One training run with every parameter resolved; config.json in its folder.</summary>
/// <param name="Parameters">Only those that apply.</param>
/// <param name="TrainingIndividuals">Follows from the rest; kept so that costs can be estimated without the data.</param>
public sealed record ExperimentConfig(string Id, IReadOnlyDictionary<string, ParameterValue> Parameters, DataReference Data, int TrainingIndividuals)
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
    public AttentionShape? Shape => !Model.IsAttention ? null : new(
        (int)Number(ParameterTable.Loci),
        Count(ParameterTable.Dim),
        (int)Number(ParameterTable.Layers),
        Environments.Count,
        this[ParameterTable.EnvToken] is { } token ? Enum.Parse<EnvironmentToken>(token.Text, ignoreCase: true) : EnvironmentToken.None);

    public ParameterValue? this[Parameter parameter] => Parameters.TryGetValue(parameter.Name, out var value) ? value : default(ParameterValue?);

    /// <summary>The id hashes what decides the result, and nothing else: no names, paths, engine or device.</summary>
    public static ExperimentConfig Create(IReadOnlyDictionary<string, ParameterValue> parameters, DataReference data, int trainingIndividuals)
    {
        var hash = new ContentHash()
            .Add($"numerics {Product.Numerics}")
            .Add(parameters.Select(parameter => $"{parameter.Key}={parameter.Value}").Order(StringComparer.Ordinal))
            .Add(data.Identity());
        return new ExperimentConfig(hash.ToString()[..IdLength], parameters, data, trainingIndividuals);
    }

    public static bool IsId(string text) => text.Length == IdLength && text.All(char.IsAsciiHexDigitLower);

    public double Number(Parameter parameter) => this[parameter]?.Number ?? throw new InvalidOperationException($"{parameter.Name} is not a number in {Id}.");

    /// <summary>Null where the parameter is absent, or is a word such as "all".</summary>
    public int? Count(Parameter parameter) => (int?)this[parameter]?.Number;

    public bool IsSubjectTo(Parameter parameter) =>
        parameter == ParameterTable.Pick ? this[parameter] is not null
        : parameter.AppliesTo(Model, Data.Environments[0].Trait is null, this[ParameterTable.HeldOut] is not null);
}
