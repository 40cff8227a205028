using GenoPheno.Genetics.Storage;
using GenoPheno.Models;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Planning;
using GenoPheno.Sweeps.Search;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Grains.Scheduling;

/// <summary>What the scheduler needs to know of a job.</summary>
/// <param name="Bytes">Its memory with an engine and a number of batch pieces.</param>
internal sealed record Work(string Id, Func<string> Config, double Operations, bool CanUseGpu, Func<Engine, int, double> Bytes)
{
    public bool IsAnalysis { get; private init; }

    /// <summary>It runs a user's program, which only some silos allow.</summary>
    public bool IsCommand { get; init; }

    /// <summary>It is queued only when its sweep's agenda hands it out.</summary>
    public bool IsWithheld { get; private init; }

    /// <summary>Null for a job that has none.</summary>
    public int? Epochs { get; init; }

    /// <summary>
    /// The same for jobs whose training steps are within a factor of four in size, and which a device runs at about one speed.
    /// </summary>
    public int StepSize { get; init; }

    public static Work Of(Job job) =>
        new(
            job.Id,
            () => StoredJson.ToLine(job.Config),
            ExperimentCost.Operations(job),
            job.Analysis is null && job.Config.Definition.Has(Abilities.Gpu),
            (engine, pieces) => ExperimentCost.Bytes(job.Config, job.Analysis is null ? engine : Engine.Fused, batchPieces: pieces)
        )
        {
            IsAnalysis = job.Analysis is not null,
            Epochs = job.Config.Count(ParameterTable.Epochs),
            StepSize = (int)Math.Log(job.Config.Cost.Step, 4),
            IsCommand = job.Config.RunsCommands,
            IsWithheld = job is { Analysis: null, Config.IsBuilt: true },
        };
}

/// <param name="Finished">The jobs that have a result already.</param>
/// <param name="Touched">Those that may have been attempted, so that their grains have something to say.</param>
internal sealed record SweepWork(
    string Name,
    int Priority,
    IReadOnlyList<Work> Jobs,
    IReadOnlySet<string> Finished,
    IReadOnlyList<string> Touched
)
{
    public Agenda? Agenda { get; init; }

    public DeviceChoice Device { get; init; }

    public string? PlanStamp { get; init; }

    /// <summary>For how long a job's files may show less than its outcome.</summary>
    public TimeSpan Lag { get; init; }

    public static SweepWork Load(Workspace workspace, string sweep)
    {
        var (stamp, plan) = (workspace.Sweep(sweep).PlanStamp, workspace.Sweep(sweep).ReadPlan());
        List<Job> jobs =
        [
            .. plan.Experiments.Select(config => new Job(config)),
            .. plan.Experiments.SelectMany(plan.AnalysesOf).Where(job => workspace.Experiment(job.Config.Id).IsFinished),
        ];
        var byFinished = jobs.Select(job => job.Id)
            .Where(id => workspace.Job(id).Exists)
            .ToLookup(id => workspace.Job(id).IsFinished);
        return new SweepWork(sweep, plan.Priority, jobs.ConvertAll(Work.Of), byFinished[true].ToHashSet(), [.. byFinished[false]])
        {
            Agenda = new Agenda(workspace, plan),
            Device = plan.Device,
            PlanStamp = stamp,
            Lag = workspace.Volume.Lag,
        };
    }
}
