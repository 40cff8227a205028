using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Reports;

/// <summary>One experiment in one of its environments.</summary>
/// <param name="Scores">Null until it has finished.</param>
public sealed record ResultRow(ExperimentView Experiment, string Environment, EnvironmentResult? Scores)
{
    public ParameterValue? this[Parameter parameter] => parameter == ParameterTable.Environment ? (ParameterValue)Environment : Experiment.Config[parameter];

    public static IEnumerable<ResultRow> Of(SweepView sweep) => sweep.Experiments.SelectMany(experiment =>
        experiment.Config.Environments.Select((environment, index) => new ResultRow(experiment, environment, experiment.Result?.Environments[index])));
}
