using GenoPheno.Genetics;
using GenoPheno.Models;
using GenoPheno.Models.Own;
using GenoPheno.Models.Training;
using GenoPheno.Sweeps.Analyses;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Experiments;

/// <summary>Takes one attempt from its data to its files.</summary>
/// <param name="threads">Those that the job may use now.</param>
/// <param name="report">Called at every step; its silence is how a hang is noticed.</param>
internal sealed class JobRunner(ExperimentStore store, ExperimentJob job, TimeProvider time, Func<int> threads, Action<RunProgress> report)
{
    private RunProgress _progress = new();

    public void Run(CancellationToken stop)
    {
        var folder = store.FolderOf(new Job(job.Config, job.Analysis).Id);
        if (folder.IsFinished)
        {
            return;
        }

        using var attempt = new AttemptFiles(folder, job.Attempt, time) { Lineage = new Lineage(store, job.Config) };
        try
        {
            attempt.Log($"attempt {job.Attempt} on {job.Device} in process {Environment.ProcessId}, version {Product.Version}");
            if (job.Analysis is { } analysis)
            {
                Analyse(Analysis.Named(analysis), attempt, stop);
            }
            else
            {
                Train(attempt, stop);
            }
        }
        catch (Exception error) when (error is IOException or ProgramException && attempt.IsSuperseded)
        {
            throw new SupersededException();
        }
        catch (PausedException pause)
        {
            // Another machine will read these scores.
            attempt.SyncMetrics();
            attempt.Log(pause.Message);
            throw;
        }
        catch (Exception error) when (error is not (IOException or UnauthorizedAccessException))
        {
            attempt.Log(
                error switch
                {
                    OperationCanceledException => "stopped on request",
                    ExperimentFailedException or ProgramException => $"failed: {error.Message}",
                    _ => $"failed: {error}",
                }
            );
            throw;
        }
    }

    private void Report(RunProgress progress) => report(_progress = progress);

    private Permit? PermitFor(AttemptFiles attempt, CancellationToken stop) =>
        job.AllowsCommands
            ? new Permit(attempt.Scratch, attempt.Log, () => report(_progress), stop) { IdleLimit = job.IdleLimit ?? Permit.UsualIdleLimit }
            : null;

    private void Train(AttemptFiles attempt, CancellationToken stop)
    {
        attempt.PublishJson(attempt.Folder.Config, job.Config);
        if (ExperimentCost.Bytes(job.Config, job.Engine, job.Threads, job.BatchPieces) is var needed && needed > job.MemoryBytes)
        {
            throw new ExperimentFailedException(
                $"cannot fit in memory: it needs about {Wording.Bytes(needed)}, and there are {Wording.Bytes(job.MemoryBytes)}; use fewer loci or a smaller model"
            );
        }

        using var problem = new Problem(job.Config, store.Datasets);
        attempt.Log(
            $"{problem.Loci.Length} loci; {problem.Training.Train.Length} individuals train and {problem.Training.Validation.Length} validate"
        );
        foreach (var environment in problem.Environments.Where(environment => environment.Scale.Borrowed))
        {
            attempt.Log(
                $"{environment.Name} has too few training values to standardise by, and borrows the other environments' mean and spread"
            );
        }

        var means = new Means(job.Engine, job.Threads, job.BatchPieces, job.Device);
        var fitting = new Fitting(job.Config.Setting, problem.Training, means, attempt, time, stop)
        {
            LocusNames = problem.LocusNames,
            Store = store.Datasets,
            Threads = threads,
            Report = Report,
            PauseAt = job.PauseAt,
            Permit = PermitFor(attempt, stop),
            Inputs = [.. job.Config.Inputs?.Select(new Inputs(store, problem, PermitFor(attempt, stop), stop).Load) ?? []],
        };
        var started = time.GetTimestamp();
        using var fit = FitAndSample(fitting, problem, attempt);
        var seconds = fit.Seconds ?? time.GetElapsedTime(started).TotalSeconds;
        var writer = new ResultWriter(problem, fit, attempt, () => Report(_progress with { Share = 1 }));
        var result = new ExperimentResult(fit.ValR2 ?? writer.Validate(), seconds, fit.Weights, [])
        {
            BestEpoch = fit.BestEpoch,
            Chosen = fit.Chosen,
        };
        if (fit.BestEpoch is null)
        {
            var speed = problem.Training.Train.Length / Math.Max(seconds, 1e-9);
            attempt.StartMetrics([
                new EpochMetrics(1, fit.TrainLoss, result.ValR2, speed, seconds, time.GetUtcNow().ToUnixTimeMilliseconds()),
            ]);
        }

        writer.Write(job.Config, result);
    }

    private Fit FitAndSample(Fitting fitting, Problem problem, AttemptFiles attempt)
    {
        // A GPU's worker is pinned to it by this variable.
        using var sampler = new SystemSampler(
            attempt,
            job.Device == "cpu" ? null : Environment.GetEnvironmentVariable("CUDA_VISIBLE_DEVICES"),
            job.Config.RunsCommands,
            time
        );
        return job.Config.Refits ? Refitting.Fit(job.Config.Definition, fitting, problem, attempt) : job.Config.Definition.Fit(fitting);
    }

    private void Analyse(Analysis analysis, AttemptFiles attempt, CancellationToken stop)
    {
        var experiment = store.Experiment(job.Config.Id);

        // Another machine may have finished it a moment ago.
        store
            .Volume.ReadUntil(() => experiment.IsFinished && store.Volume.Has(experiment.Model), isThere => isThere, stop)
            .GetAwaiter()
            .GetResult();
        using var problem = new Problem(job.Config, store.Datasets);
        var model = StoredModel.Read(store.Volume, experiment.Model, PermitFor(attempt, stop)).Model;
        var input = new AnalysisInput(job.Config, problem, model, threads, share =>
        {
            Report(new RunProgress(share));
            stop.ThrowIfCancellationRequested();
        });
        object? summary = null;
        attempt.Publish(analysis.CsvIn(experiment), stream =>
        {
            using var csv = new StreamWriter(stream, leaveOpen: true);
            summary = analysis.Run(input, csv);
        });
        attempt.Finish(summary);
    }
}
