using GenoPheno.Genetics;
using GenoPheno.Genetics.Storage;
using GenoPheno.Sweeps.Analyses;
using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Sweeps.Workspaces;

/// <summary>The part of a workspace that running a job needs: the experiments and their data. It knows of no sweep.</summary>
internal sealed class ExperimentStore(string root, Volume volume)
{
    public Volume Volume => volume;

    public DatasetStore Datasets { get; } = new(Path.Combine(root, "datasets")) { Volume = volume };

    public string ExperimentsFolder => Path.Combine(root, "experiments");

    public string LineagesFolder => Path.Combine(root, "lineages");

    public ExperimentFolder Experiment(string id) =>
        ExperimentConfig.IsId(id)
            ? new(Path.Combine(ExperimentsFolder, id)) { Volume = volume }
            : throw new ArgumentException($"{Wording.Quote(id)} is not an experiment's id.", nameof(id));

    /// <summary>The folder of an experiment, or of one of its analyses.</summary>
    public ExperimentFolder FolderOf(string job) =>
        Job.Parse(job) is (var experiment, { } analysis) ? Experiment(experiment).Analysis(Analysis.Named(analysis).Name) : Experiment(job);
}
