using GenoPheno.Models;
using GenoPheno.Reports.Leaders;
using GenoPheno.Sweeps;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Reports;

internal static class ResultsCsv
{
    /// <summary>Programs read these by position too. Any other parameter has a column only in a sweep that uses it.</summary>
    private static readonly HashSet<string> Standing =
    [
        .. "model environment epsilon coefficients noise order loci pick train_size held_out held_out_size seed".Split(' '),
        .. "dim layers env_token epochs batch_size learning_rate init_std patience schedule weight_decay".Split(' '),
    ];

    public static IEnumerable<string> Lines(SweepView sweep)
    {
        var rows = ResultRow.Of(sweep);
        var used = rows.SelectMany(row => row.Experiment.Config.Parameters.Keys).ToHashSet();
        var parameters = sweep
            .Plan.Catalogue.Parameters.Where(parameter => Standing.Contains(parameter.Name) || used.Contains(parameter.Name))
            .ToList();
        string[] scores = ["n_train", "val_r2", "test_r2", "best_epoch", "train_seconds", "error", "pearson_r"];
        var header = Csv.Line(["experiment", "status", .. parameters.Select(parameter => parameter.Name), .. scores]);
        return rows.Select(row => Line(row, parameters)).Prepend(header);
    }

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
            row.Scores is null ? null : row.Scores.PearsonR ?? PearsonOfPredictions(row),
        ]);

    private static double? PearsonOfPredictions(ResultRow row) =>
        new Tested().Read(row.Experiment.Folder, row.Environment) is { } lines
            ? Score.Pearson(lines.Select(line => (line.Observed, line.Predicted)))
            : null;
}
