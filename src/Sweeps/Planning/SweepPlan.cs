using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Files;

namespace GenoPheno.Sweeps.Planning;

/// <summary>A parameter that varies between a sweep's experiments.</summary>
public sealed record SweepAxis(string Name, bool IsLog);

/// <summary>A sweep with every experiment spelt out. It is stored, so nothing after planning needs the user's files.</summary>
public sealed record SweepPlan(string Name, IReadOnlyList<SweepAxis> Axes, IReadOnlyList<ExperimentConfig> Experiments)
{
    public int Format { get; init; } = 1;

    public IReadOnlyList<FigureSpec> Figures { get; init; } = [];

    public int Priority { get; init; }

    /// <summary>Names an experiment by its model and the axes that vary, as in "attention epsilon=0.3 dim=12".</summary>
    public string Describe(ExperimentConfig experiment) => string.Join(
        ' ',
        Axes.Where(axis => axis.Name != Parameters.ParameterTable.Model.Name && experiment.Parameters.ContainsKey(axis.Name))
            .Select(axis => $"{axis.Name}={experiment.Parameters[axis.Name]}").Prepend(experiment.Model.Name));
}
