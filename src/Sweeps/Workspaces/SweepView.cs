using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Planning;

namespace GenoPheno.Sweeps.Workspaces;

/// <summary>An experiment as one sweep sees it.</summary>
public sealed record ExperimentView(ExperimentConfig Config, ExperimentFolder Folder, ExperimentStatus Status, ExperimentResult? Result, ExperimentRecord? Record)
{
    public string? Error => Status == ExperimentStatus.Failed ? Record?.Error : null;
}

/// <summary>A sweep as the workspace has it at one moment. Status, reports and tracking all read this, and need no silo.</summary>
public sealed record SweepView(SweepFolder Folder, SweepPlan Plan, SweepStatus Status, IReadOnlyList<ExperimentView> Experiments)
{
    public static SweepView Read(Workspace workspace, string name)
    {
        var folder = workspace.FindSweep(name);
        var (plan, status) = (folder.ReadPlan(), StatusOf(workspace, folder));
        return new SweepView(folder, plan, status, [.. plan.Experiments.Select(experiment => Read(workspace, experiment, status))]);
    }

    /// <summary>A run that was killed leaves "running" behind; its lock gives it away.</summary>
    public static SweepStatus StatusOf(Workspace workspace, SweepFolder folder) => folder.ReadRecord() switch
    {
        { Status: SweepStatus.Running, OnCluster: false } when WorkspaceLock.Holder(workspace)?.Sweep != folder.Name => SweepStatus.Interrupted,
        var record => record.Status,
    };

    public static ExperimentView Read(Workspace workspace, ExperimentConfig experiment, SweepStatus sweep)
    {
        var folder = workspace.Experiment(experiment.Id);
        var (record, result) = (folder.ReadRecord(), folder.ReadResult());
        var status = result is not null ? ExperimentStatus.Finished
            : record?.Status == ExperimentStatus.Failed ? ExperimentStatus.Failed
            : sweep == SweepStatus.Cancelled ? ExperimentStatus.Cancelled
            : record?.Status == ExperimentStatus.Running && sweep == SweepStatus.Running ? ExperimentStatus.Running
            : ExperimentStatus.Queued;
        return new ExperimentView(experiment, folder, status, result, record);
    }

    public int Count(ExperimentStatus status) => Experiments.Count(experiment => experiment.Status == status);
}
