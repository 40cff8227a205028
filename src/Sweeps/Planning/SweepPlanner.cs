using GenoPheno.Genetics;
using GenoPheno.Models;
using GenoPheno.Sweeps.Analyses;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Search;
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
        ExperimentConfig Resolve(Dictionary<Parameter, Placed<ParameterValue>> values) =>
            new PointResolver(data, file.Catalogue.Named(values[ParameterTable.Model].Value.Text), values, file.Data.Place).Resolve();
        var (experiments, studies) = (new List<ExperimentConfig>(), new List<Study>());
        foreach (var point in Grid.Points(file, data.Environments))
        {
            var study = point.Searched.Count == 0 ? null : StudyOf(point, file.Search!, Resolve);
            experiments.AddRange(study?.Trials(history: null) ?? [Resolve(point.Values)]);
            studies.AddRange(study is null ? [] : [study]);
        }

        experiments = [.. experiments.DistinctBy(experiment => experiment.Id)];
        RequireUse(file, experiments, studies, log);
        file.Archives.ToList().ForEach(archive => workspace.Create().Datasets.PutVector(archive));
        return new SweepPlan(file.Name, [.. VaryingAxes(file, experiments, studies)], experiments)
        {
            Figures = [.. file.Figures.Select(figure => figure.Value)],
            Analyses = [.. file.Analyses.Select(analysis => analysis.Value)],
            Studies = [.. studies.DistinctBy(study => study.Key)],
            Halving = file.Halving,
            Priority = file.Priority,
            Device = file.Device,
            KeptLoci = data.Loci.KeptLociCsv(),
        };
    }

    private static Study StudyOf(
        GridPoint point,
        SearchSpec search,
        Func<Dictionary<Parameter, Placed<ParameterValue>>, ExperimentConfig> resolve
    )
    {
        // The checks against the data all set lower limits, so they hold for every trial if they hold beside the least values.
        var axes = point
            .Searched.Select(axis => axis with { Values = [.. axis.Values.OrderBy(value => value.Value.Number ?? double.MaxValue)] })
            .OrderBy(axis => axis.Parameter.Name, StringComparer.Ordinal)
            .ToList();
        var least = point.Values.Concat(axes.Select(axis => KeyValuePair.Create(axis.Parameter, axis.Values[0]))).ToDictionary();
        foreach (
            var (parameter, word) in axes.SelectMany(axis =>
                axis.Values.Where(value => value.Value.Number is null).Select(value => (axis.Parameter, value))
            )
        )
        {
            resolve(new(least) { [parameter] = word });
        }

        var space = axes.ConvertAll(axis =>
            axis.IsContinuous
                ? new Dimension(
                    axis.Parameter.Name,
                    [],
                    axis.Values[0].Value.Number!.Value,
                    axis.Values[1].Value.Number!.Value,
                    axis.IsLog,
                    axis.IsWhole || axis.Parameter.Domain.IsInteger
                )
                : new Dimension(axis.Parameter.Name, [.. axis.Values.Select(value => value.Value)])
        );
        var budget = (int)Math.Min(search.Trials, Dimension.SizeOf(space));
        return new Study(resolve(least), space, budget, search.IsTpe ? Math.Min(budget, Sampler.StartupTrials) : budget);
    }

    private static void RequireUse(SweepFile file, List<ExperimentConfig> experiments, List<Study> studies, IPlanningLog log)
    {
        bool IsUsed(string parameter) =>
            parameter == ParameterTable.Environment.Name || experiments.Exists(experiment => experiment.Parameters.ContainsKey(parameter));
        if (file.Figures.FirstOrDefault(figure => !IsUsed(figure.Value.X)) is { } figure && !file.ModelIsOverridden)
        {
            throw new InputException(figure.Place, $"the figure's x is {figure.Value.X}, which applies to no experiment of this sweep");
        }

        foreach (
            var analysis in file.Analyses.Where(analysis =>
                !experiments.Exists(experiment => Analysis.Named(analysis.Value).AppliesTo(experiment.Definition))
            )
        )
        {
            log.Warn($"{analysis.Place}: {analysis.Value} applies to no model of this sweep");
        }

        if (file.Search is not null && studies.Count == 0)
        {
            log.Warn("the search has nothing to choose: no setting of a model has a list or a range");
        }

        bool MayPass(ExperimentConfig experiment, int epoch) =>
            experiment.Definition.Has(Abilities.Epochs) && !(experiment.Count(ParameterTable.Epochs) <= epoch);
        if (file.Halving is { } rule && !experiments.Exists(experiment => MayPass(experiment, rule.FirstRung)))
        {
            log.Warn($"nothing can stop early: no experiment trains beyond first_rung, which is epoch {rule.FirstRung}");
        }
    }

    private static IEnumerable<SweepAxis> VaryingAxes(SweepFile file, List<ExperimentConfig> experiments, List<Study> studies)
    {
        foreach (var parameter in file.Catalogue.Parameters)
        {
            var given = file.Cases.Select(axes => axes.FirstOrDefault(axis => axis.Parameter == parameter)).ToList();

            // A parameter that some experiments switch off varies too; one that does not apply to them does not.
            var values = experiments
                .Where(experiment => experiment.IsSubjectTo(parameter))
                .Select(experiment => experiment[parameter])
                .Distinct()
                .ToList();
            var varies = values.Count > 1 || studies.Exists(study => study.Space.Any(dimension => dimension.Name == parameter.Name));
            if (parameter == ParameterTable.Loci)
            {
                // Pruning and lists of causal loci give each seed or environment a number of its own, which no one has asked to compare.
                varies &= given.SelectMany(axis => axis?.Values.Select(value => value.Value.Text) ?? [""]).Distinct().Skip(1).Any();
            }
            else if (parameter == ParameterTable.Pick)
            {
                varies |=
                    values.Contains((ParameterValue)ParameterTable.Causal)
                    && experiments.Exists(experiment => experiment[parameter] is null);
            }

            if (varies)
            {
                yield return new SweepAxis(parameter.Name, given.Exists(axis => axis?.IsLog == true));
            }
        }
    }
}
