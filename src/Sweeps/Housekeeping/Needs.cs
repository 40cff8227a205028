using GenoPheno.Genetics.Storage;
using GenoPheno.Sweeps.Analyses;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Housekeeping;

/// <summary>What the sweeps and the running jobs of a workspace need of it.</summary>
internal sealed class Needs
{
    /// <param name="stored">The ids of the experiments that have a folder.</param>
    public Needs(Workspace workspace, IEnumerable<string> stored, bool mayBeRunning)
    {
        var (unfinished, ids) = (new HashSet<string>(), stored.ToList());
        foreach (var folder in workspace.Sweeps())
        {
            var plan = folder.ReadPlan();
            plan.Experiments.ToList().ForEach(Keep);
            plan.Studies.ToList().ForEach(study => KeepData(study.Template));
            plan.Dependents.ToList().ForEach(dependent => KeepData(dependent.Template));
            Datasets.UnionWith(new[] { plan.Finale?.Split, plan.Finale?.Loci }.OfType<string>());
            unfinished.UnionWith(
                plan.Experiments.Where(config => !workspace.Experiment(config.Id).IsFinished).Select(config => config.Lineage)
            );

            // A search that is under way may have proposed a trial since trials.json was read.
            if (plan.Studies.Count + plan.Dependents.Count > 0 && SweepView.StatusOf(workspace, folder) == SweepStatus.Running)
            {
                Contests.UnionWith(plan.Studies.Select(study => study.Template.Contest));
                Contests.UnionWith(plan.Dependents.Select(dependent => dependent.Template.Contest));
            }
        }

        foreach (var id in ids.Where(id => !Experiments.Contains(id)))
        {
            var folder = workspace.Experiment(id);
            var config = workspace.Volume.ReadJsonIfWhole<ExperimentConfig>(folder.Config);
            var isRunning = Analysis
                .All.Select(analysis => folder.Analysis(analysis.Name))
                .Append(folder)
                .Any(job => job.ReadRecord()?.Status == ExperimentStatus.Running);

            // An unfinished experiment will start from the checkpoint of one that differs only in its epochs.
            if (
                config is not null
                && ((mayBeRunning && isRunning) || unfinished.Contains(config.Lineage) || Contests.Contains(config.Contest))
            )
            {
                Keep(config);
            }
            else if (mayBeRunning && isRunning)
            {
                Experiments.Add(id);
            }
        }
    }

    public HashSet<string> Experiments { get; } = [];

    public HashSet<string> Lineages { get; } = [];

    /// <summary>By their hashes.</summary>
    public HashSet<string> Datasets { get; } = [];

    private HashSet<string> Contests { get; } = [];

    private void Keep(ExperimentConfig config)
    {
        Experiments.Add(config.Id);
        Lineages.Add(config.Lineage);
        KeepData(config);
    }

    private void KeepData(ExperimentConfig config)
    {
        var data = config.Data;
        string?[] hashes =
        [
            data.Genotypes ?? DatasetStore.SimulatedHash(data.Individuals, config.Seed),
            data.Split,
            data.Loci,
            data.Labels,
            data.Groups,
            .. data.Covariates?.Select(covariate => covariate.Values) ?? [],
            config.Program?.Archive,
            .. data.Environments.Select(environment => environment.Trait),
        ];
        Datasets.UnionWith(hashes.OfType<string>());
    }
}
