using GenoPheno.Genetics;
using GenoPheno.Models;
using GenoPheno.Sweeps.Analyses;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Search;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Planning;

/// <summary>
/// Turns a sweep file into its experiments. Whatever is wrong with the file or the data is found here, before any training.
/// </summary>
public static class SweepPlanner
{
    public static SweepPlan Plan(SweepFile file, Workspace workspace, IPlanningLog log)
    {
        // Reading the data can take minutes, so the faults that need no data are looked for first.
        Grid.Blocks(file);

        var data = new SweepData(file.Data, workspace, log, [.. file.Data.Covariates.Select(column => column.Value)]);
        var understanding = file.Data.Genotypes.Count > 0 ? data.Understanding : null;
        if (understanding is not null)
        {
            log.Progress(understanding);
        }

        var roster = new Roster(
            file,
            data,
            Covariates.Store(file.Data, data, workspace, log),
            new EarlierTrials(workspace, file.Name, log)
        );
        foreach (var point in Grid.Points(file, data.Environments, data.Partitions))
        {
            roster.Add(point);
        }

        var (dependents, supporting) = (roster.Dependents(), roster.Supporting());
        var (experiments, studies) = (roster.Experiments(dependents), roster.Studies());
        var compared = experiments.Where(experiment => supporting.Count == 0 || !supporting.Contains(experiment.Contest));
        List<ExperimentConfig> all = [.. compared, .. dependents.Select(dependent => dependent.Template)];
        RequireUse(file, all, studies, log);
        file.Archives.ToList().ForEach(archive => workspace.Create().Datasets.PutVector(archive));
        return new SweepPlan(file.Name, [.. VaryingAxes(file, all, [.. experiments.Except(all)], studies)], experiments)
        {
            Figures = [.. file.Figures.Select(figure => figure.Value)],
            Analyses = [.. file.Analyses.Select(analysis => analysis.Value)],
            Studies = studies,
            Dependents = dependents,
            Supporting = supporting,
            Finale = file.WantsFinal ? Finale.Of(data, [.. experiments, .. all], roster.Signature(dependents)) : null,
            Understanding = understanding,
            Halving = file.Halving,
            Priority = file.Priority,
            Device = file.Device,
            KeptLoci = data.Loci.KeptLociCsv(),
        };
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

    /// <param name="supporting">Their environments are no axis, but their models' settings can be.</param>
    private static IEnumerable<SweepAxis> VaryingAxes(
        SweepFile file,
        List<ExperimentConfig> experiments,
        List<ExperimentConfig> supporting,
        List<Study> studies
    )
    {
        foreach (var parameter in file.Catalogue.Parameters)
        {
            var given = file.Cases.Select(axes => axes.FirstOrDefault(axis => axis.Parameter == parameter)).ToList();

            // A parameter that some experiments switch off varies too; one that does not apply to them does not.
            var settings = experiments
                .Concat(parameter.ConfiguresModel ? supporting : [])
                .Where(experiment => experiment.IsSubjectTo(parameter))
                .DistinctBy(experiment => (experiment.ModelName, experiment[parameter]))
                .ToList();

            // Nor does one vary merely because a model has a default of its own for it.
            bool IsOwnDefault(ExperimentConfig experiment) =>
                experiment.Definition.DefaultOf(parameter) is var usual
                && usual != parameter.Default
                && settings.TrueForAll(other =>
                    other.ModelName != experiment.ModelName || (other[parameter] ?? ParameterTable.None) == usual
                );
            var values = settings
                .Where(experiment => !IsOwnDefault(experiment))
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
