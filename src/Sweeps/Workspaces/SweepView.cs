using System.Runtime.ExceptionServices;
using GenoPheno.Models.Training;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Planning;

namespace GenoPheno.Sweeps.Workspaces;

/// <summary>An experiment as one sweep sees it.</summary>
public sealed record ExperimentView(
    ExperimentConfig Config,
    ExperimentFolder Folder,
    ExperimentStatus Status,
    ExperimentResult? Result,
    ExperimentRecord? Record
)
{
    public string? Error => Status == ExperimentStatus.Failed ? Record?.Error : null;

    /// <summary>How far a stopped experiment got. It was never scored on the test set.</summary>
    private IReadOnlyList<EpochMetrics>? EpochsBeforeStop => Status == ExperimentStatus.Stopped ? field ??= Folder.ReadMetrics() : null;

    private EpochMetrics? BestBeforeStop => EpochsBeforeStop?.MaxBy(epoch => epoch.ValR2);

    public double? ValR2 => Result?.ValR2 ?? BestBeforeStop?.ValR2;

    public int? BestEpoch => Result?.BestEpoch ?? BestBeforeStop?.Epoch;

    public double? TrainSeconds => Result?.TrainSeconds ?? EpochsBeforeStop?.Sum(epoch => epoch.Seconds);

    /// <summary>Null until that analysis has finished.</summary>
    public T? Summary<T>(string analysis)
        where T : class => Folder.Volume.ReadJsonIfWhole<T>(Folder.Analysis(analysis).Result);
}

/// <summary>A sweep as the workspace has it at one moment. Status, reports and tracking all read this, and need no silo.</summary>
public sealed record SweepView(SweepFolder Folder, SweepPlan Plan, SweepStatus Status, IReadOnlyList<ExperimentView> Experiments)
{
    /// <summary>Fewer experiments are read sooner than threads are set to it.</summary>
    private const int FewestShared = 2000;

    public static SweepView Read(Workspace workspace, string name) => Read(workspace, name, known: null);

    /// <param name="known">The status, where its grain has told it.</param>
    private static SweepView Read(Workspace workspace, string name, SweepStatus? known)
    {
        var folder = workspace.FindSweep(name);
        var (plan, status) = (folder.ReadPlan(), known ?? StatusOf(workspace, folder));
        return new SweepView(folder, plan, status, ReadAll(plan.Experiments, experiment => Read(workspace, plan, experiment, status)));
    }

    private static ExperimentView[] ReadAll(IReadOnlyList<ExperimentConfig> experiments, Func<ExperimentConfig, ExperimentView> read)
    {
        try
        {
            return experiments.Count < FewestShared
                ? [.. experiments.Select(read)]
                : [.. experiments.AsParallel().AsOrdered().Select(read)];
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
            throw;
        }
    }

    /// <summary>A sweep at rest, read until it shows what the grains know of it.</summary>
    /// <param name="expected">Null takes the first reading.</param>
    internal static Task<SweepView> ReadAtRest(
        Workspace workspace,
        string name,
        SweepStatus status,
        Tally? expected,
        CancellationToken cancellation
    ) =>
        workspace.Volume.ReadUntil(
            () => Read(workspace, name, status),
            view => expected is null || Tally.Of(view).Covers(expected),
            cancellation
        );

    /// <summary>A run that was killed leaves "running" behind; its lock gives it away.</summary>
    public static SweepStatus StatusOf(Workspace workspace, SweepFolder folder) =>
        folder.ReadRecord() switch
        {
            { Status: SweepStatus.Running, OnCluster: false } when WorkspaceLock.Holder(workspace)?.Sweep != folder.Name =>
                SweepStatus.Interrupted,
            var record => record.Status,
        };

    public static ExperimentView Read(Workspace workspace, SweepPlan plan, ExperimentConfig experiment, SweepStatus sweep)
    {
        var folder = workspace.Experiment(experiment.Id);
        var (record, result) = (folder.ReadRecord(), folder.ReadResult());
        var status =
            result is not null ? ExperimentStatus.Finished
            : record?.Status == ExperimentStatus.Failed ? ExperimentStatus.Failed
            : plan.Halving is not null
            && record is { Status: not ExperimentStatus.Finished }
            && (record.Status == ExperimentStatus.Stopped || sweep == SweepStatus.Finished)
                ? ExperimentStatus.Stopped
            : sweep == SweepStatus.Cancelled ? ExperimentStatus.Cancelled
            : record?.Status == ExperimentStatus.Running && sweep == SweepStatus.Running ? ExperimentStatus.Running
            : ExperimentStatus.Queued;

        // What a model chose is for people to read in its file, and would be a third of a view's memory.
        return new ExperimentView(experiment, folder, status, result is null ? null : result with { Chosen = null }, record);
    }

    /// <summary>The analyses that the finished experiments should have, and do not.</summary>
    public IEnumerable<(Job Job, string? Error)> MissingAnalyses() =>
        from experiment in Experiments
        where experiment.Status == ExperimentStatus.Finished
        from job in Plan.AnalysesOf(experiment.Config)
        let folder = experiment.Folder.Analysis(job.Analysis!)
        where !folder.IsFinished
        select (job, folder.ReadRecord() is { Status: ExperimentStatus.Failed } record ? record.Error : null);

    public int Count(ExperimentStatus status) => Experiments.Count(experiment => experiment.Status == status);
}
