using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Reports;

public static class BestExperiments
{
    /// <summary>For each setting of the data, the finished experiment of any model with the best validation R².</summary>
    public static List<ExperimentView> Of(SweepView sweep)
    {
        var comparison = new Comparison(sweep);
        var axes = comparison.DataAxes.Union([ParameterTable.Seed, ParameterTable.Fold]).ToList();
        return
        [
            .. comparison
                .Rows.Where(row => double.IsFinite(row.Scores!.ValR2))
                .GroupBy(row => row.Describe(axes))
                .Select(rivals => rivals.MaxBy(row => row.Scores!.ValR2)!.Experiment)
                .DistinctBy(best => best.Config.Id),
        ];
    }
}
