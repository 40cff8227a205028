using GenoPheno.Models;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Reports;

/// <summary>
/// A sweep's finished rows, and what may be compared among them. An axis either changes the data, so that scores along it are
/// never pooled, or configures a model, so that validation can choose along it. Only seeds and folds are averaged, and not in
/// a sweep that tunes, where each has trials of its own.
/// </summary>
internal sealed class Comparison
{
    /// <param name="allEnvironments">Whether a transfer experiment counts in every environment, and not only in the held-out one.</param>
    public Comparison(SweepView sweep, bool allEnvironments = false)
    {
        Catalogue = sweep.Plan.Catalogue;
        var rows = ResultRow.Of(sweep).Where(row => allEnvironments ? !row.IsSupporting : row.IsOfInterest).ToList();
        var environmentVaries =
            rows.DistinctBy(row => row.Environment).Skip(1).Any()
            && (allEnvironments || rows.Exists(row => row[ParameterTable.HeldOut] is null));
        Rows = rows.FindAll(row => row.Scores is not null);
        bool Counts(Parameter axis) =>
            axis == ParameterTable.Seed || axis == ParameterTable.Fold ? sweep.Plan.IsTuning
            : axis == ParameterTable.Pick ? rows.Select(row => row[axis]).OfType<ParameterValue>().Distinct().Skip(1).Any()
            : axis != ParameterTable.Model;
        Axes =
        [
            .. Catalogue.Parameters.Where(parameter =>
                parameter == ParameterTable.Environment
                    ? environmentVaries
                    : sweep.Plan.Axes.Any(axis => axis.Name == parameter.Name) && Counts(parameter)
            ),
        ];
    }

    public Catalogue Catalogue { get; }

    public List<ResultRow> Rows { get; }

    /// <summary>Those that vary, but for the model, the seed and the fold.</summary>
    public List<Parameter> Axes { get; }

    public IEnumerable<Parameter> DataAxes => Axes.Except(ModelAxes);

    public IEnumerable<Parameter> ModelAxes => Axes.Where(axis => axis.ConfiguresModel);

    /// <summary>
    /// Of the rows' configurations along <paramref name="axes"/>, the one with the best mean validation R². The test set has no say.
    /// </summary>
    public static List<ResultRow> BestByValidation(IEnumerable<ResultRow> rows, IEnumerable<Parameter> axes) =>
        [.. rows.GroupBy(row => row.Describe(axes)).MaxBy(seeds => seeds.Average(row => row.Experiment.Result!.ValR2))!];

    /// <summary>For each setting of the data and each model, the seeds of its best configuration.</summary>
    public IEnumerable<List<ResultRow>> Winners() =>
        Rows.GroupBy(row => row.Describe(DataAxes))
            .SelectMany(data => data.GroupBy(row => row.Variant).Select(model => BestByValidation(model, ModelAxes)));
}
