using GenoPheno.Genetics;
using GenoPheno.Models.Baselines;
using GenoPheno.Models.Storage;
using GenoPheno.Models.Training;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Experiments;

/// <summary>Takes one attempt from its data to its files. This is all that a worker process does.</summary>
/// <param name="report">Called at every step; its silence is how a hang is noticed.</param>
public sealed class ExperimentRunner(Workspace workspace, TimeProvider time, Action<RunProgress> report)
{
    /// <exception cref="OperationCanceledException">Asked to stop; a checkpoint holds all progress.</exception>
    /// <exception cref="ExperimentFailedException">Diverged, or too large.</exception>
    /// <exception cref="SupersededException">A later attempt has taken over.</exception>
    public void Run(ExperimentJob job, CancellationToken stop)
    {
        var folder = workspace.Experiment(job.Config.Id);
        if (folder.IsFinished)
        {
            return;
        }

        using var attempt = new AttemptFiles(folder, job.Attempt, time);
        try
        {
            attempt.PublishJson(folder.Config, job.Config);
            attempt.Log($"attempt {job.Attempt} on {job.Device} in process {Environment.ProcessId}, version {Product.Version}");
            RequireMemory(job);
            using var problem = new Problem(job.Config, workspace.Datasets);
            attempt.Log($"{problem.Loci.Length} loci; {problem.Training.Train.Length} individuals train and {problem.Training.Validation.Length} validate");
            foreach (var environment in problem.Environments.Where(environment => environment.Scale.Borrowed))
            {
                attempt.Log($"{environment.Name} has too few training values to standardise by, and borrows the other environments' mean and spread");
            }

            using var fitted = job.Config.Model.IsAttention
                ? new AttentionRun(job, problem, attempt, time, report).Train(stop)
                : FitBaseline(job.Config, problem, attempt, stop);
            ResultWriter.Write(job.Config, problem, fitted, attempt, () => report(new RunProgress(1)));
        }
        catch (IOException) when (attempt.IsSuperseded)
        {
            throw new SupersededException();
        }
        catch (Exception error) when (error is not IOException)
        {
            attempt.Log(error switch
            {
                OperationCanceledException => "stopped on request",
                ExperimentFailedException => $"failed: {error.Message}",
                _ => $"failed: {error}",
            });
            throw;
        }
    }

    private static void RequireMemory(ExperimentJob job)
    {
        var needed = ExperimentCost.Bytes(job.Config, job.Engine, job.Threads, job.BatchPieces);
        if (needed > job.MemoryBytes)
        {
            throw new ExperimentFailedException(
                $"cannot fit in memory: it needs about {Wording.Bytes(needed)}, and there are {Wording.Bytes(job.MemoryBytes)}; use fewer loci or a smaller dim");
        }
    }

    private FittedModel FitBaseline(ExperimentConfig config, Problem problem, AttemptFiles attempt, CancellationToken stop)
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
        var result = new ExperimentResult(fit.ValR2, seconds, fit.Model.WeightCount, []) { LinearPenalty = fit.LinearPenalty, PairPenalty = fit.PairPenalty };
        return new FittedModel(fit.Model.On(problem.Genotypes), [.. fit.Model.ToTensors()], result);
    }
}

/// <param name="Result">Complete but for the environments' scores.</param>
internal sealed record FittedModel(Models.IPredictor Predictor, IReadOnlyList<NamedTensor> Tensors, ExperimentResult Result) : IDisposable
{
    public void Dispose() => Predictor.Dispose();
}
