using GenoPheno.Sweeps;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Reports;

internal static class ResultsCsv
{
    public static string Format(SweepView sweep) =>
        string.Concat(
            ResultRow
                .Of(sweep)
                .Select(row => Line(row, sweep.Plan.Catalogue.Parameters))
                .Prepend(
                    Csv.Line([
                        "experiment",
                        "status",
                        .. sweep.Plan.Catalogue.Parameters.Select(parameter => parameter.Name),
                        "n_train",
                        "val_r2",
                        "test_r2",
                        "best_epoch",
                        "train_seconds",
                        "error",
                    ])
                )
        );

    private static string Line(ResultRow row, IEnumerable<Parameter> parameters) =>
        Csv.Line([
            row.Experiment.Config.Id,
            row.Experiment.Status.Word(),
            .. parameters.Select(parameter => (object?)row[parameter]),
            row.Scores?.NTrain,
            row.Scores?.ValR2 ?? row.Experiment.ValR2,
            row.Scores?.TestR2,
            row.Experiment.BestEpoch,
            row.Experiment.TrainSeconds is { } seconds ? Math.Round(seconds, 6) : null,
            row.Experiment.Error,
        ]);
}
