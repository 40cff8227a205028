using GenoPheno.Sweeps.Analyses;

namespace GenoPheno.Sweeps.Workspaces;

/// <summary>
/// How much a sweep has to show. The scheduler counts it from the jobs' outcomes, and a machine whose view of the workspace may lag
/// reads that again until it shows as much.
/// </summary>
/// <param name="Analyses">Those that have finished.</param>
/// <param name="StoppedEpochs">Over the experiments that were stopped early.</param>
internal sealed record Tally(int Experiments, int Finished, int Failed, int Analyses, long StoppedEpochs)
{
    public static Tally Of(SweepView sweep) =>
        new(
            sweep.Experiments.Count,
            sweep.Count(ExperimentStatus.Finished),
            sweep.Count(ExperimentStatus.Failed),
            sweep
                .Experiments.Where(experiment => experiment.Status == ExperimentStatus.Finished)
                .Sum(experiment =>
                    sweep.Plan.AnalysesOf(experiment.Config).Count(job => Analysis.Named(job.Analysis!).IsDoneIn(experiment.Folder))
                ),
            sweep
                .Experiments.Where(experiment => experiment.Status == ExperimentStatus.Stopped)
                .Sum(experiment => (long)experiment.Folder.Epochs)
        );

    /// <summary>It may well show more, since other sweeps can take the same experiments further.</summary>
    public bool Covers(Tally expected) =>
        Experiments >= expected.Experiments
        && Finished >= expected.Finished
        && Finished + Failed >= expected.Finished + expected.Failed
        && Analyses >= expected.Analyses
        && (StoppedEpochs >= expected.StoppedEpochs || Finished > expected.Finished);
}
