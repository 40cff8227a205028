using System.Text;
using GenoPheno.Models;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Experiments;

/// <summary>Scores a fitted model on the test set, once, and publishes the experiment's files.</summary>
internal static class ResultWriter
{
    private const int PredictedAtOnce = 1024;

    public static void Write(ExperimentConfig config, Problem problem, Fit fitted, AttemptFiles attempt, Action pulse)
    {
        var csv = new StringBuilder(Csv.Line("id", "environment", "observed", "predicted"));
        var results = new List<EnvironmentResult>();
        foreach (var (index, environment) in problem.Environments.Index())
        {
            double[] Observe(int[] individuals) => Array.ConvertAll(individuals, individual => environment.Values[individual]);
            double[] Predict(int[] individuals) =>
                [
                    .. individuals
                        .Chunk(PredictedAtOnce)
                        .SelectMany(some =>
                        {
                            pulse();
                            return fitted.Predictor.Predict(Samples.In(index, some)).Select(environment.Scale.Undo);
                        }),
                ];

            var (train, validation, test) = environment.Split;
            var predicted = Predict(test);
            foreach (var (individual, prediction) in test.Zip(predicted))
            {
                csv.Append(Csv.Line(problem.Manifest.IdOf(individual), environment.Name, environment.Values[individual], prediction));
            }

            var validationScore =
                problem.Environments.Count == 1 ? fitted.Result.ValR2 : Score.RSquared(Observe(validation), Predict(validation));
            results.Add(
                new EnvironmentResult(
                    environment.Name,
                    train.Length,
                    validation.Length,
                    test.Length,
                    validationScore,
                    Score.RSquared(Observe(test), predicted)
                )
                {
                    MeanPhenotype = environment.Scale.Borrowed ? null : environment.Scale.Mean,
                }
            );
            attempt.Log($"{environment.Name}: validation R² {validationScore:F4}, test R² {results[^1].TestR2:F4}");
        }

        attempt.Publish(attempt.Folder.Model, new StoredModel(ModelCard.Of(config, problem), fitted.Model).Write);
        attempt.Publish(attempt.Folder.Predictions, stream => stream.Write(Encoding.UTF8.GetBytes(csv.ToString())));
        attempt.Finish(fitted.Result with { Environments = results, Bytes = attempt.Folder.MeasureFiles() });
    }
}
