using GenoPheno.Models;
using GenoPheno.Models.Training;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Experiments;

/// <summary>
/// Fits a model with its validation set, and then again on training and validation together, with what it chose the first time.
/// </summary>
internal static class Refitting
{
    /// <returns>The second model, with the first one's scores and learning curve.</returns>
    public static Fit Fit(Model model, Fitting fitting, Problem problem, AttemptFiles attempt)
    {
        var (started, latest) = (fitting.Time.GetTimestamp(), new RunProgress());
        var (first, heldBack) = FitFirst(model, fitting with { Report = progress => fitting.Report(Half(latest = progress, 0)) }, problem);
        var (seconds, data) = (first.Seconds ?? fitting.Time.GetElapsedTime(started).TotalSeconds, fitting.Data);
        attempt.Log($"training again, on the {data.Train.Length + data.Validation.Length} individuals of training and validation");
        started = fitting.Time.GetTimestamp();
        var second = model.Fit(
            fitting with
            {
                Setting = fitting.Setting with { TrainingIndividuals = data.Train.Length + data.Validation.Length },
                Data = data with { Train = [.. data.Train, .. data.Validation], Validation = [] },
                Attempt = new SecondFit(attempt),
                Report = progress => fitting.Report(Half(latest with { Share = progress.Share }, 1)),
                PauseAt = null,
                Settled = first.Chosen ?? [],
            }
        );
        return second with
        {
            ValR2 = first.ValR2,
            BestEpoch = first.BestEpoch,
            Chosen = first.Chosen,
            HeldBack = heldBack,
            Seconds = seconds + (second.Seconds ?? fitting.Time.GetElapsedTime(started).TotalSeconds),
            Folders = [.. second.Folders.Select(folder => Path.Combine(SecondFit.Folder, folder))],
        };
    }

    private static RunProgress Half(RunProgress progress, int half) => progress with { Share = (half + progress.Share) / 2 };

    /// <returns>The fit, with its memory given back.</returns>
    private static (Fit Fit, float[][] HeldBack) FitFirst(Model model, Fitting fitting, Problem problem)
    {
        using var fit = model.Fit(fitting);
        float[] Predict(ProblemEnvironment environment, int index)
        {
            var predicted = fit.Predictor.Predict(index, environment.Split.Validation, fitting.Pulse);
            return fitting.Data.ByIndividual(environment.Split.Validation, predicted);
        }

        return (fit, fit.HeldBack ?? [.. problem.Environments.Select(Predict)]);
    }

    /// <summary>Its checkpoints are kept apart from the first fit's, which an attempt that resumes passes through again.</summary>
    private sealed class SecondFit(AttemptFiles attempt) : IAttempt
    {
        public const string Folder = "refit";

        public string KeptFolder => attempt.Folder.Volume.MakeFolder(Path.Combine(attempt.KeptFolder, Folder));

        private string CheckpointPath => Path.Combine(KeptFolder, "checkpoint");

        public void Log(string message) => attempt.Log(message);

        // With nothing to validate on it has no curve, and the first fit's stands.
        public void StartMetrics(IEnumerable<EpochMetrics> epochs) { }

        public void AppendMetrics(IEnumerable<EpochMetrics> epochs) { }

        public Checkpoint? Resume(bool mayInherit) => attempt.ReadCheckpoint(CheckpointPath);

        public void WriteCheckpoint(Checkpoint checkpoint) => attempt.Publish(CheckpointPath, checkpoint.Write);
    }
}
