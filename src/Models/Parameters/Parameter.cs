using GenoPheno.Models;

namespace GenoPheno.Sweeps.Parameters;

/// <summary>Which experiments a parameter applies to.</summary>
public enum Scope
{
    All,
    SimulatedPhenotypes,
    SingleEnvironmentModels,

    /// <summary>The models that declare it.</summary>
    Models,

    [Obsolete("Any model can declare a parameter. Use Models.")]
    AttentionModels = Models,

    /// <summary>Likewise, for a parameter that has a meaning only with many environments.</summary>
    MultiEnvironmentModels,

    /// <summary>Experiments with a held-out environment.</summary>
    Transfer,
}

/// <param name="Default">Null where the data decide it.</param>
/// <param name="Label">For the axis of a figure.</param>
/// <param name="Symbol">The paper's, for legends and titles.</param>
public sealed partial record Parameter(
    string Name,
    Domain Domain,
    ParameterValue? Default,
    Scope Scope,
    string Label,
    string? Symbol = null
)
{
    /// <summary>Whether it is a setting of the model, which validation may choose; the others define the data.</summary>
    public bool ConfiguresModel => Scope is Scope.Models or Scope.MultiEnvironmentModels;

    /// <summary>One sentence, for the docs and for editors.</summary>
    public string Meaning { get; init; } = "";

    /// <summary>Whether its default is as good as its absence, and so stays out of ids. Every parameter that is added must be so.</summary>
    public bool HasNeutralDefault { get; init; }

    public string Audience =>
        Scope switch
        {
            Scope.SimulatedPhenotypes => "simulated phenotypes",
            Scope.SingleEnvironmentModels => "models of one environment, without held_out",
            _ when ConfiguresModel => Catalogue.BuiltIn.Audience(this),
            Scope.Transfer => "experiments with held_out",
            _ => "all",
        };

    internal bool AppliesTo(Model model, bool simulatedPhenotypes, bool hasHeldOut) =>
        Scope switch
        {
            Scope.SimulatedPhenotypes => simulatedPhenotypes,
            Scope.SingleEnvironmentModels => !model.Has(Abilities.ManyEnvironments),
            _ when ConfiguresModel => model.Declares(Name),
            Scope.Transfer => hasHeldOut,
            _ => true,
        };
}
