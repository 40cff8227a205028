using GenoPheno.Models;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Analyses;

/// <summary>
/// Something that is worked out from a finished experiment's model. It is a job of its own, so adding one retrains nothing.
/// </summary>
public abstract partial class Analysis
{
    public static IReadOnlyList<Analysis> All { get; } = [new EffectsAnalysis(), new AttentionMapsAnalysis()];

    public abstract string Name { get; }

    public static Analysis Named(string name) => All.First(analysis => analysis.Name == name);

    /// <summary>What a model must be able to do for it.</summary>
    internal virtual Abilities Needs => Abilities.None;

    internal bool AppliesTo(Model model) => model.Has(Needs);

    /// <summary>Its data, in the experiment's folder.</summary>
    public string CsvIn(ExperimentFolder experiment) => Path.Combine(experiment.Root, $"{Name}.csv");

    /// <summary>In the units of <see cref="ExperimentCost.Operations(Job)"/>.</summary>
    public abstract double Operations(ExperimentConfig experiment);

    internal bool IsDoneIn(ExperimentFolder experiment) => experiment.Analysis(Name).IsFinished && experiment.Volume.Has(CsvIn(experiment));

    /// <returns>The summary that the report draws from.</returns>
    internal abstract object Run(AnalysisInput input, TextWriter csv);
}

/// <param name="Report">Takes the share that is done; it throws when the job is to stop.</param>
internal sealed record AnalysisInput(
    ExperimentConfig Config,
    Problem Problem,
    IFittedModel Model,
    Func<int> Threads,
    Action<double> Report
);
