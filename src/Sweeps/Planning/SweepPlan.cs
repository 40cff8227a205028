using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Sweeps.Planning;

/// <summary>A parameter that varies between a sweep's experiments.</summary>
public sealed record SweepAxis(string Name, bool IsLog);

/// <summary>A sweep with every experiment spelt out. It is stored, so nothing after planning needs the user's files.</summary>
public sealed record SweepPlan(string Name, IReadOnlyList<SweepAxis> Axes, IReadOnlyList<ExperimentConfig> Experiments)
{
    public int Format { get; init; } = 1;

    public IReadOnlyList<FigureSpec> Figures { get; init; } = [];

    public int Priority { get; init; }

    /// <summary>The MLflow server that it was last submitted with. Credentials are never stored.</summary>
    public string? TrackingUrl { get; init; }

    /// <summary>The parameters that tell its experiments apart, the model first.</summary>
    public List<Parameter> Columns() => [.. Axes.Select(axis => ParameterTable.Find(axis.Name)!).Prepend(ParameterTable.Model).Distinct()];

    /// <summary>Names an experiment by its model and the axes that vary, as in "attention epsilon=0.3 dim=12".</summary>
    public string Describe(ExperimentConfig experiment) => string.Join(
        ' ', Columns().Skip(1).Where(axis => experiment[axis] is not null).Select(axis => $"{axis.Name}={experiment[axis]}").Prepend(experiment.Model.Name));
}
