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
    /// <summary>The fold of a final model, which is trained on everybody and tested on nobody.</summary>
    internal const string FinalFold = "final";

    private const int IdLength = 16;

    // Declared here to be kept compact, and ordered to keep their places in the file.
    [JsonPropertyOrder(-2)]
    public string Id { get; init; } = Id;

    [JsonPropertyOrder(-1)]
    public IReadOnlyDictionary<string, ParameterValue> Parameters
    {
        get;
        init => field = ParameterSet.Of(value);
    } = ParameterSet.Of(Parameters);

    public int Format { get; init; } = 1;

    public int Numerics { get; init; } = Product.Numerics;

    [JsonIgnore]
    public string ModelName => Parameters[ParameterTable.Model.Name].Text;

    /// <summary>Set for a user's own model.</summary>
    [JsonInclude]
    internal OwnProgram? Program { get; init; }

    /// <summary>The experiments that it builds on; null where its model needs none, or they are still to be chosen.</summary>
    [JsonInclude]
    internal IReadOnlyList<ExperimentConfig>? Inputs { get; init; }

    /// <summary>It has all the loci that pruning left, whose number differs between seeds and folds. No part of the id.</summary>
    [JsonInclude, JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    internal bool HasAllPruned { get; init; }

    internal bool IsFinal => this[ParameterTable.Fold]?.Text == FinalFold;

    /// <summary>The sweep's agenda queues it, once others have ended.</summary>
    internal bool IsBuilt => Inputs is not null || IsFinal;

    /// <summary>Whether it is fitted twice. One that builds on others is not, since those are.</summary>
    internal bool Refits => this[ParameterTable.Refit]?.Text == ParameterTable.True && Inputs is null;

    internal bool HasSeenValidation => Refits || Inputs is not null;

    internal bool RunsCommands => Program is not null || Inputs?.Any(input => input.RunsCommands) == true;

    internal Model Definition => Catalogue.ModelOf(Parameters, Program);

    internal Setting Setting =>
        new(Parameters, this[ParameterTable.Environment] is null ? Data.Environments.Count : 1, Data.Individuals, TrainingIndividuals);

    internal Cost Cost => ExperimentCost.Of(this);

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
    ) => new(Hash(parameters, data, program, inputs: null), parameters, data, trainingIndividuals) { Program = program };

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
        (
            this with
            {
                Parameters = Parameters
                    .Where(parameter => !settings.ContainsKey(parameter.Key))
                    .Concat(settings.Where(setting => setting.Value != ParameterTable.None))
                    .ToDictionary(),
            }
        ).On(Inputs);

    /// <summary>The experiment with these inputs, and with the id that follows from theirs.</summary>
    internal ExperimentConfig On(IReadOnlyList<ExperimentConfig>? inputs) =>
        this with { Id = Hash(Parameters, Data, Program, inputs), Inputs = inputs };

    /// <summary>Itself, after all that it builds on.</summary>
    internal IEnumerable<ExperimentConfig> WithItsInputs() => (Inputs ?? []).SelectMany(input => input.WithItsInputs()).Append(this);

    private static string Hash(
        IEnumerable<KeyValuePair<string, ParameterValue>> parameters,
        DataReference data,
        OwnProgram? program,
        IEnumerable<ExperimentConfig>? inputs
    ) =>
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
            .Add(inputs?.Select(input => $"input {input.Id}").Order(StringComparer.Ordinal) ?? Enumerable.Empty<string>())
            .ToString()[..IdLength];

    private string IdWithout(Func<string, bool> isLeftOut) =>
        Hash(Parameters.Where(parameter => !isLeftOut(parameter.Key)), Data, Program, inputs: null);
}
