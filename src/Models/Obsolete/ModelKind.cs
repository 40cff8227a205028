using GenoPheno.Models;
using GenoPheno.Models.Attention;
using GenoPheno.Models.Baselines;

namespace GenoPheno.Sweeps.Parameters;

[Obsolete(Superseded.Reason)]
public sealed record ModelKind(string Name, bool IsAttention = false, bool IsMultiEnvironment = false, bool HasPairs = false)
{
    public static IReadOnlyList<ModelKind> All { get; } = [.. BuiltInModels.All.Select(Of)];

    public static ModelKind Named(string name) => All.First(model => model.Name == name);

    /// <summary>Null for a user's own model.</summary>
    internal Model? Definition => BuiltInModels.All.Find(model => model.Name == Name);

    internal static ModelKind Of(Model model) =>
        new(model.Name, model is AttentionDefinition, model.Has(Abilities.ManyEnvironments), model is RidgeDefinition { HasPairs: true });
}

public sealed partial record Parameter
{
    [Obsolete(Superseded.Reason)]
    public bool AppliesTo(ModelKind model, bool simulatedPhenotypes, bool hasHeldOut) =>
        AppliesTo(model.Definition ?? BuiltInModels.All[0], simulatedPhenotypes, hasHeldOut);
}

public static partial class ParameterTable
{
    [Obsolete(Superseded.ByFind)]
    public const string OneHot = AttentionParameters.OneHot;

    [Obsolete(Superseded.ByFind)]
    public static readonly Parameter Dim = AttentionParameters.Dim;

    [Obsolete(Superseded.ByFind)]
    public static readonly Parameter Layers = AttentionParameters.Layers;

    [Obsolete(Superseded.ByFind)]
    public static readonly Parameter EnvToken = AttentionParameters.EnvToken;
}

internal static class Superseded
{
    public const string Reason = "It describes only the first four models. Use ExperimentConfig.ModelName and IsSubjectTo.";
    public const string ByFind = "A model declares its own parameters. Use ParameterTable.Find.";
}
