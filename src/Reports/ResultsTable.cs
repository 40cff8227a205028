using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Reports;

/// <summary>
/// The results as people read them, on the terminal and in the report: only the parameters that vary, and rounded scores.
/// </summary>
public sealed record ResultsTable(string[] Headings, IEnumerable<string?[]> Rows)
{
    public static ResultsTable Of(SweepView sweep)
    {
        var rows = ResultRow.Of(sweep).Where(row => row.IsOfInterest).ToList();
        var axes = sweep
            .Plan.Columns()
            .Union(rows.Count > rows.DistinctBy(row => row.Experiment.Config.Id).Count() ? [ParameterTable.Environment] : [])
            .ToList();
        return new ResultsTable(
            ["experiment", .. axes.Select(axis => axis.Name), "status", "val R²", "test R²", "best epoch", "seconds"],
            rows.Select(row =>
                (string?[])
                    [
                        row.Experiment.Config.Id,
                        .. axes.Select(axis => row[axis]?.Text),
                        row.Experiment.Status.Word(),
                        Score(row.Scores?.ValR2 ?? row.Experiment.ValR2),
                        Score(row.Scores?.TestR2),
                        $"{row.Experiment.BestEpoch}",
                        $"{row.Experiment.TrainSeconds:F1}",
                    ]
            )
        );
    }

    private static string Score(double? value) => value is double.NaN ? "" : $"{value:F4}";
}
