using GenoPheno.Reports;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Planning;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Client.Output;

internal static class SweepTables
{
    /// <summary>The parameters that tell a sweep's experiments apart, the model first.</summary>
    public static List<Parameter> Axes(SweepPlan plan) => [.. plan.Axes.Select(axis => ParameterTable.Find(axis.Name)!).Prepend(ParameterTable.Model).Distinct()];

    public static TextTable Results(SweepView sweep)
    {
        var rows = ResultRow.Of(sweep).ToList();
        var axes = Axes(sweep.Plan).Union(rows.Count > sweep.Experiments.Count ? [ParameterTable.Environment] : []).ToList();
        return new TextTable(
            ["experiment", .. axes.Select(axis => axis.Name), "status", "val R²", "test R²", "best epoch", "seconds"],
            rows.Select(row => (string?[])
            [
                row.Experiment.Config.Id,
                .. axes.Select(axis => row[axis]?.Text),
                row.Experiment.Status.Word(),
                $"{row.Scores?.ValR2:F4}",
                $"{row.Scores?.TestR2:F4}",
                $"{row.Experiment.Result?.BestEpoch}",
                $"{row.Experiment.Result?.TrainSeconds:F1}",
            ]));
    }
}
