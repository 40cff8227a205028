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
    public bool AppliesTo(ModelKind model, bool simulatedPhenotypes, bool hasHeldOut) => Scope switch
    {
        Scope.SimulatedPhenotypes => simulatedPhenotypes,
        Scope.SingleEnvironmentModels => !model.IsMultiEnvironment,
        Scope.AttentionModels => model.IsAttention,
        Scope.MultiEnvironmentModels => model.IsMultiEnvironment,
        Scope.Transfer => hasHeldOut,
        _ => true,
    };
}
