using GenoPheno.Genetics;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Planning;

/// <summary>Turns a sweep file into its experiments. Whatever is wrong with the file or the data is found here, before any training.</summary>
public static class SweepPlanner
{
    public static SweepPlan Plan(SweepFile file, Workspace workspace, IPlanningLog log)
    {
        // Reading the data can take minutes, so the faults that need no data are looked for first.
        Grid.Blocks(file);

        var data = new SweepData(file.Data, workspace, log);
        var experiments = Grid.Points(file, data.Environments).Select(point => new PointResolver(data, point, file.Data.Place).Resolve())
            .DistinctBy(experiment => experiment.Id).ToList();
        foreach (var figure in file.Figures)
        {
            if (figure.Value.X != ParameterTable.Environment.Name && !experiments.Exists(experiment => experiment.Parameters.ContainsKey(figure.Value.X)))
            {
                throw new InputException(figure.Place, $"the figure's x is {figure.Value.X}, which applies to no experiment of this sweep");
            }
        }

        return new SweepPlan(file.Name, [.. VaryingAxes(file, experiments)], experiments)
        {
            Figures = [.. file.Figures.Select(figure => figure.Value)],
            Priority = file.Priority,
        };
    }

    private static IEnumerable<SweepAxis> VaryingAxes(SweepFile file, List<ExperimentConfig> experiments)
    {
        foreach (var parameter in ParameterTable.All)
        {
            // A parameter that some experiments switch off varies too; one that does not apply to them does not.
            var values = experiments.Where(experiment => experiment.IsSubjectTo(parameter)).Select(experiment => experiment[parameter]);
            if (values.Distinct().Skip(1).Any())
            {
                yield return new SweepAxis(parameter.Name, file.Cases.SelectMany(axes => axes).Any(axis => axis.Parameter == parameter && axis.IsLog));
            }
        }
    }
}
