using GenoPheno.Models;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Reports;

/// <summary>One experiment in one of its environments.</summary>
/// <param name="Scores">Null until it has finished.</param>
public sealed record ResultRow(ExperimentView Experiment, string Environment, EnvironmentResult? Scores)
{
    public string Model => Experiment.Config.ModelName;

    internal Model Definition => Experiment.Config.Definition;

    /// <summary>Whether it has finished with a score for each epoch.</summary>
    internal bool HasCurve => Experiment.Result?.BestEpoch is not null;

    /// <summary>It is in the sweep only for another experiment to build on.</summary>
    internal bool IsSupporting { get; init; }

    /// <summary>A transfer experiment is about its held-out environment.</summary>
    internal bool IsOfInterest => !IsSupporting && (this[ParameterTable.HeldOut] is not { } heldOut || heldOut.Text == Environment);

    internal bool IsCausal => this[ParameterTable.Pick]?.Text == ParameterTable.Causal;

    /// <summary>A model that is told the causal loci is another rival than one that has to find them.</summary>
    internal string Variant => IsCausal ? $"{Model} (causal loci)" : Model;

    public ParameterValue? this[Parameter parameter] =>
        parameter == ParameterTable.Environment ? (ParameterValue)Environment : Experiment.Config[parameter];

    /// <summary>A final model has no test set, and so no row.</summary>
    public static IEnumerable<ResultRow> Of(SweepView sweep) =>
        sweep
            .Experiments.Where(experiment => !experiment.Config.IsFinal)
            .SelectMany(experiment =>
                experiment.Config.Environments.Select(
                    (environment, index) =>
                        new ResultRow(experiment, environment, experiment.Result?.Environments[index])
                        {
                            IsSupporting = !sweep.Plan.Compares(experiment.Config),
                        }
                )
            );

    /// <summary>Its values of some parameters, as in "ε = 0.3, L = 100", leaving out those that do not apply to it.</summary>
    internal string Describe(IEnumerable<Parameter> parameters) => string.Join(", ", Settings(parameters));

    internal IEnumerable<string> Settings(IEnumerable<Parameter> parameters) =>
        parameters
            .Where(parameter => ValueOf(parameter) is not null)
            .Select(parameter => $"{parameter.Symbol ?? parameter.Name} = {ValueOf(parameter)}");

    /// <summary>Unlike the indexer, tells a parameter that is switched off from one that does not apply.</summary>
    internal ParameterValue? ValueOf(Parameter parameter) =>
        this[parameter] ?? (Experiment.Config.IsSubjectTo(parameter) ? ParameterTable.None : default(ParameterValue?));
}
