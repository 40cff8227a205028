using GenoPheno.Genetics;
using GenoPheno.Models.Own;
using GenoPheno.Models.Storage;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Models;

[Flags]
internal enum Abilities
{
    None = 0,

    /// <summary>It can train on a GPU, as well as on a CPU.</summary>
    Gpu = 1,

    /// <summary>It reports a validation score epoch by epoch, and can pause after any.</summary>
    Epochs = 2,

    /// <summary>One fit predicts all the environments.</summary>
    ManyEnvironments = 4,

    /// <summary>What it fits is an <see cref="IAttending"/>.</summary>
    AttentionMaps = 8,

    /// <summary>It is there for others to be measured against, so its own effects are compared with no other's.</summary>
    Baseline = 16,

    /// <summary>A locus has the same effect in every background. The report holds other models' effects against this one's.</summary>
    Additive = 32,

    /// <summary>What it fits is an <see cref="IExportable"/>, and is logged as an MLflow model.</summary>
    Export = 64,

    /// <summary>What it fits is an <see cref="IInteracting"/>, and its experiments have an interactions.csv.</summary>
    Interactions = 128,
}

/// <summary>A kind of model: all that planning, scheduling, search, analyses, reports, prediction and tracking know of it.</summary>
internal abstract class Model
{
    /// <summary>The value of the parameter <c>model</c>.</summary>
    public abstract string Name { get; }

    /// <summary>Shared by variants that appear in one figure.</summary>
    public virtual string Family => Name;

    /// <summary>Its settings, among which validation may choose. Models that share one share its declaration.</summary>
    public virtual IReadOnlyList<Parameter> Parameters => [];

    public virtual Abilities Abilities => Abilities.None;

    /// <summary>What does its arithmetic; null where that is the slot's engine.</summary>
    public virtual string? EngineName => Name;

    /// <summary>Set for a user's own model, which travels with its experiments.</summary>
    public virtual OwnProgram? Program => null;

    /// <summary>False where a library that it needs is not built for this kind of machine.</summary>
    public virtual bool SuitsThisMachine => true;

    public bool Has(Abilities ability) => Abilities.HasFlag(ability);

    public bool Declares(string parameter) => Parameters.Any(declared => declared.Name == parameter);

    public virtual ParameterValue? DefaultOf(Parameter parameter) => parameter.Default;

    /// <summary>Refuses, while the sweep is planned, settings that do not go together.</summary>
    /// <exception cref="InputException">At the place of the parameter to change.</exception>
    public virtual void Check(Setting setting, Func<Parameter, Place> placeOf) { }

    public abstract Cost CostOf(Setting setting);

    /// <summary>Memory beyond the worker's own and the data's.</summary>
    public abstract double Bytes(Setting setting, Means means);

    public abstract Fit Fit(Fitting fitting);

    /// <summary>Reads what <see cref="IFittedModel.ToTensors"/> gave, and the <see cref="Fit.Folders"/> beside it.</summary>
    public abstract IFittedModel Load(Setting setting, SavedModel saved);
}

/// <param name="Folder">The experiment's.</param>
/// <param name="Permit">Null unless the user lets programs run.</param>
internal sealed record SavedModel(Safetensors Tensors, IReadOnlyList<string> LocusNames, string Folder, Permit? Permit)
{
    /// <summary>Loads another model, from a folder inside this one's.</summary>
    public Func<string, IFittedModel> OpenInner { get; init; } = _ => throw new InvalidDataException("it holds other models");
}
