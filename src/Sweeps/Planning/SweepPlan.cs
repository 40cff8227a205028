using System.Text.Json.Serialization;
using GenoPheno.Models;
using GenoPheno.Sweeps.Analyses;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Search;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Planning;

/// <summary>Where a sweep lets those of its experiments run that could use a GPU.</summary>
internal enum DeviceChoice
{
    Auto,
    Gpu,
    Cpu,
}

/// <summary>A parameter that varies between a sweep's experiments.</summary>
public sealed record SweepAxis(string Name, bool IsLog);

/// <summary>
/// A sweep with every experiment spelt out, but for the trials that TPE has yet to propose. It is stored, so nothing after planning needs
/// the user's files.
/// </summary>
public sealed record SweepPlan(string Name, IReadOnlyList<SweepAxis> Axes, IReadOnlyList<ExperimentConfig> Experiments)
{
    public int Format { get; init; } = 1;

    public IReadOnlyList<FigureSpec> Figures { get; init; } = [];

    public IReadOnlyList<string> Analyses { get; init; } = [];

    public IReadOnlyList<Study> Studies { get; init; } = [];

    public HalvingRule? Halving { get; init; }

    public int Priority { get; init; }

    [JsonInclude, JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    internal DeviceChoice Device { get; init; }

    [JsonInclude]
    internal Labels? Labels { get; init; }

    /// <summary>How its data were read.</summary>
    [JsonInclude]
    internal string? Understanding { get; init; }

    /// <summary>The experiments that build on others. Those whose inputs leave no choice are among <see cref="Experiments"/> too.</summary>
    [JsonInclude]
    internal IReadOnlyList<Dependent> Dependents { get; init; } = [];

    /// <summary>How many of those are not among the experiments yet.</summary>
    internal int Undecided =>
        Dependents
            .Select(dependent => dependent.Template.Id)
            .Except(Experiments.Where(config => config.IsBuilt).Select(config => config.On(null).Id))
            .Count();

    /// <summary>The contests whose experiments are there only for others to build on.</summary>
    [JsonInclude]
    internal HashSet<string> Supporting { get; init; } = [];

    [JsonInclude]
    internal Finale? Finale { get; init; }

    /// <summary>By environment, the final models that have been chosen so far.</summary>
    internal IReadOnlyDictionary<string, ExperimentConfig> Finals { get; init; } = new Dictionary<string, ExperimentConfig>();

    /// <summary>The text of kept-loci.csv, in a plan that has just been made from pruned data.</summary>
    [JsonIgnore]
    public string? KeptLoci { get; init; }

    /// <summary>Whether validation decides what is trained.</summary>
    [JsonIgnore]
    public bool IsTuning => Studies.Count > 0 || Halving is not null;

    /// <summary>The MLflow server that it was last submitted with. Credentials are never stored.</summary>
    public string? TrackingUrl { get; init; }

    /// <summary>With the user's own models that it has.</summary>
    internal Catalogue Catalogue =>
        field ??= Catalogue.With(
            Experiments
                .Where(config => config.Program is not null)
                .DistinctBy(config => config.ModelName)
                .Select(config => config.Definition)
        );

    /// <summary>Whether an experiment's validation scores steer what is trained.</summary>
    internal bool Tunes(ExperimentConfig experiment) =>
        IsTuning
        && !experiment.IsBuilt
        && experiment.Definition is var model
        && (model.Parameters.Count > 0 || model.Has(Abilities.Epochs));

    /// <summary>Whether an experiment is one of those that the sweep compares, and not a means to them or a final model.</summary>
    internal bool Compares(ExperimentConfig experiment) => !experiment.IsFinal && !IsSupporting(experiment);

    public IEnumerable<Job> AnalysesOf(ExperimentConfig experiment) =>
        Analyses
            .Where(name => Analysis.Named(name).AppliesTo(experiment.Definition) && Compares(experiment))
            .Select(name => new Job(experiment, name));

    /// <summary>For each trial that is still to be proposed, the one in the middle of its space, to estimate by.</summary>
    public IEnumerable<ExperimentConfig> Unproposed(SweepFolder folder)
    {
        var history = folder.ReadTrials();
        return Studies.SelectMany(study =>
            Enumerable.Repeat(
                study.Trial([.. study.Space.Select(dimension => dimension.ValueAt(0.5))]),
                study.Budget - study.Points(history).Count()
            )
        );
    }

    public string Describe(Job job) => job.Analysis is null ? Describe(job.Config) : $"{job.Analysis} of {Describe(job.Config)}";

    /// <summary>The parameters that tell its experiments apart, the model first.</summary>
    public List<Parameter> Columns() => [.. Axes.Select(axis => Catalogue.Find(axis.Name)!).Prepend(ParameterTable.Model).Distinct()];

    /// <summary>Names an experiment by its model and the axes that vary, as in "attention epsilon=0.3 dim=12".</summary>
    public string Describe(ExperimentConfig experiment) =>
        string.Join(
            ' ',
            Columns()
                .Skip(1)
                .Union(Compares(experiment) ? [] : [ParameterTable.Environment, ParameterTable.Fold])
                .Where(axis => experiment[axis] is not null)
                .Select(axis => $"{axis.Name}={experiment[axis]}")
                .Prepend(experiment.ModelName)
        );

    /// <summary>The file repeats the data for each experiment, which would weigh on a large plan's memory.</summary>
    internal SweepPlan SharingData()
    {
        var known = new Dictionary<(string? Split, string? Loci), DataReference>();
        DataReference Shared(DataReference data) =>
            known.TryGetValue((data.Split, data.Loci), out var like) && like.IsSameAs(data) ? like : known[(data.Split, data.Loci)] = data;
        return this with { Experiments = [.. Experiments.Select(config => config with { Data = Shared(config.Data) })] };
    }

    private bool IsSupporting(ExperimentConfig experiment) => Supporting.Count > 0 && Supporting.Contains(experiment.Contest);
}
