namespace GenoPheno.Sweeps.Parameters;

/// <summary>Which experiments a parameter applies to.</summary>
public enum Scope
{
    All,
    SimulatedPhenotypes,
    SingleEnvironmentModels,
    AttentionModels,
    MultiEnvironmentModels,

    /// <summary>Experiments with a held-out environment.</summary>
    Transfer,
}

/// <param name="Default">Null where the data decide it.</param>
/// <param name="Label">For the axis of a figure.</param>
/// <param name="Symbol">The paper's, for legends and titles.</param>
public sealed record Parameter(string Name, Domain Domain, ParameterValue? Default, Scope Scope, string Label, string? Symbol = null)
{
    /// <summary>Whether it is a setting of the model, which validation may choose; the others define the data.</summary>
    public bool ConfiguresModel => Scope is Scope.AttentionModels or Scope.MultiEnvironmentModels;

    /// <summary>One sentence, for the docs and for editors.</summary>
    public string Meaning { get; init; } = "";

    /// <summary>Whether its default is as good as its absence, and so stays out of ids. Every parameter that is added must be so.</summary>
    public bool HasNeutralDefault { get; init; }

    public string Audience =>
        Scope switch
        {
            Scope.SimulatedPhenotypes => "simulated phenotypes",
            Scope.SingleEnvironmentModels => "models of one environment, without held_out",
            Scope.AttentionModels => "attention and multi-attention",
            Scope.MultiEnvironmentModels => "multi-attention",
            Scope.Transfer => "experiments with held_out",
            _ => "all",
        };

    public bool AppliesTo(ModelKind model, bool simulatedPhenotypes, bool hasHeldOut) =>
        Scope switch
        {
            Scope.SimulatedPhenotypes => simulatedPhenotypes,
            Scope.SingleEnvironmentModels => !model.IsMultiEnvironment,
            Scope.AttentionModels => model.IsAttention,
            Scope.MultiEnvironmentModels => model.IsMultiEnvironment,
            Scope.Transfer => hasHeldOut,
            _ => true,
        };
}
