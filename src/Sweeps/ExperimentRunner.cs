using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Experiments;

/// <summary>Runs jobs in a workspace, one attempt at a time. This is all that a worker process does.</summary>
/// <param name="report">Called at every step; its silence is how a hang is noticed.</param>
public sealed class ExperimentRunner(Workspace workspace, TimeProvider time, Action<RunProgress> report)
{
    /// <summary>Threads that a job may use if they are more than its own, since other slots are idle. May change at any time.</summary>
    public int SpareThreads { get; set; }

    /// <exception cref="OperationCanceledException">Asked to stop; a checkpoint holds all progress.</exception>
    /// <exception cref="ExperimentFailedException">Diverged, or too large.</exception>
    /// <exception cref="PausedException">The job's last epoch is not the experiment's.</exception>
    /// <exception cref="SupersededException">A later attempt has taken over.</exception>
    public void Run(ExperimentJob job, CancellationToken stop) =>
        new JobRunner(workspace.Store, job, time, () => Math.Max(job.Threads, SpareThreads), report).Run(stop);
}
