using GenoPheno.Genetics;
using GenoPheno.Models;
using GenoPheno.Models.Baselines;
using GenoPheno.Models.Training;
using GenoPheno.Sweeps.Analyses;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Experiments;

/// <summary>Takes one attempt from its data to its files. This is all that a worker process does.</summary>
/// <param name="report">Called at every step; its silence is how a hang is noticed.</param>
public sealed class ExperimentRunner(Workspace workspace, TimeProvider time, Action<RunProgress> report)
{
    /// <summary>Threads that a job may use if they are more than its own, since other slots are idle. May change at any time.</summary>
    public int SpareThreads { get; set; }

    /// <exception cref="OperationCanceledException">Asked to stop; a checkpoint holds all progress.</exception>
    /// <exception cref="ExperimentFailedException">Diverged, or too large.</exception>
    /// <exception cref="PausedException">The job's last epoch is not the experiment's.</exception>
    /// <exception cref="SupersededException">A later attempt has taken over.</exception>
    public void Run(ExperimentJob job, CancellationToken stop)
    {
        var folder = workspace.Job(new Job(job.Config, job.Analysis).Id);
        if (folder.IsFinished)
        {
            return;
        }

        using var attempt = new AttemptFiles(folder, job.Attempt, time);
        try
        {
            attempt.Log($"attempt {job.Attempt} on {job.Device} in process {Environment.ProcessId}, version {Product.Version}");
            if (job.Analysis is { } analysis)
            {
                Analyse(job, Analysis.Named(analysis), attempt, stop);
            }
            else
            {
                Train(job, attempt, stop);
            }
        }
        catch (IOException) when (attempt.IsSuperseded)
        {
            throw new SupersededException();
        }
        catch (Exception error) when (error is not (IOException or UnauthorizedAccessException))
        {
            attempt.Log(
                error switch
                {
                    OperationCanceledException => "stopped on request",
                    PausedException => error.Message,
                    ExperimentFailedException => $"failed: {error.Message}",
                    _ => $"failed: {error}",
                }
            );
            throw;
        }
    }

    private static void RequireMemory(ExperimentJob job)
    {
        var needed = ExperimentCost.Bytes(job.Config, job.Engine, job.Threads, job.BatchPieces);
        if (needed > job.MemoryBytes)
        {
            throw new ExperimentFailedException(
                $"cannot fit in memory: it needs about {Wording.Bytes(needed)}, and there are {Wording.Bytes(job.MemoryBytes)}; use fewer loci or a smaller dim"
            );
        }

        if (job.Config.Shape?.WeightCount is { } weights && weights > Array.MaxLength / sizeof(float) / 4)
        {
            throw new ExperimentFailedException(
                $"cannot fit in memory: {weights:N0} weights are more than a checkpoint can hold; use a smaller dim"
            );
        }
    }

    private int Threads(ExperimentJob job) => Math.Max(job.Threads, SpareThreads);

    private void Train(ExperimentJob job, AttemptFiles attempt, CancellationToken stop)
    {
        attempt.PublishJson(attempt.Folder.Config, job.Config);
        RequireMemory(job);
        using var problem = new Problem(job.Config, workspace.Datasets);
        attempt.Log(
            $"{problem.Loci.Length} loci; {problem.Training.Train.Length} individuals train and {problem.Training.Validation.Length} validate"
        );
        foreach (var environment in problem.Environments.Where(environment => environment.Scale.Borrowed))
        {
            attempt.Log(
                $"{environment.Name} has too few training values to standardise by, and borrows the other environments' mean and spread"
            );
        }

        using var fit = job.Config.Model.IsAttention
            ? new AttentionRun(job, problem, attempt, time, report) { Threads = () => Threads(job) }.Train(
                new Lineage(workspace, job.Config).Start(attempt),
                stop
            )
            : FitBaseline(job.Config, problem, attempt, stop);
        ResultWriter.Write(job.Config, problem, fit, attempt, () => report(new RunProgress(1)));
    }

    private void Analyse(ExperimentJob job, Analysis analysis, AttemptFiles attempt, CancellationToken stop)
    {
        var experiment = workspace.Experiment(job.Config.Id);

        // Another machine may have finished it a moment ago.
        workspace.ReadUntil(() => experiment.IsFinished && workspace.Volume.Has(experiment.Model), isThere => isThere, stop).GetAwaiter().GetResult();
        using var problem = new Problem(job.Config, workspace.Datasets);
        var input = new AnalysisInput(
            job.Config,
            problem,
            StoredModel.Read(workspace.Volume, experiment.Model).Model,
            () => Threads(job),
            share =>
            {
                report(new RunProgress(share));
                stop.ThrowIfCancellationRequested();
            }
        );
        object? summary = null;
        attempt.Publish(analysis.CsvIn(experiment), stream =>
        {
            using var csv = new StreamWriter(stream, leaveOpen: true);
            summary = analysis.Run(input, csv);
        });
        attempt.Finish(summary);
    }

    private Fit FitBaseline(ExperimentConfig config, Problem problem, AttemptFiles attempt, CancellationToken stop)
    {
        var (started, progress) = (time.GetTimestamp(), new RunProgress());
        var fit = RidgeSearch.Fit(problem.Training, config.Model.HasPairs, () =>
        {
            report(progress);
            stop.ThrowIfCancellationRequested();
        });
        var seconds = time.GetElapsedTime(started).TotalSeconds;
        var speed = problem.Training.Train.Length / Math.Max(seconds, 1e-9);
        attempt.StartMetrics([new EpochMetrics(1, fit.TrainLoss, fit.ValR2, speed, seconds, time.GetUtcNow().ToUnixTimeMilliseconds())]);
        var result = new ExperimentResult(fit.ValR2, seconds, fit.Model.WeightCount, [])
        {
            LinearPenalty = fit.LinearPenalty,
            PairPenalty = fit.PairPenalty,
        };
        return new Fit(fit.Model, fit.Model.ApplyTo(problem.Genotypes), result);
    }
}

/// <param name="Result">Complete but for the environments' scores.</param>
internal sealed record Fit(IFittedModel Model, IPredictor Predictor, ExperimentResult Result) : IDisposable
{
    public void Dispose() => Predictor.Dispose();
}
