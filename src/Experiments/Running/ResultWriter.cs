using System.Text;
using GenoPheno.Models;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Experiments;

/// <summary>Scores a fitted model on the test set, once, and publishes the experiment's files.</summary>
internal sealed class ResultWriter(Problem problem, Fit fit, AttemptFiles attempt, Action pulse)
{
    /// <summary>R² over the standardised values of all environments.</summary>
    public double Validate()
    {
        var predicted = problem.Environments.Index().SelectMany(each => Predict(each.Index, each.Item.Split.Validation));
        var observed = problem.Environments.Index().SelectMany(each =>
            each.Item.Split.Validation.Select(individual => problem.Training.Targets[each.Index][individual])
        );
        return Score.RSquared(observed.ToArray(), [.. predicted]);
    }

    /// <param name="result">Complete but for the environments' scores.</param>
    public void Write(ExperimentConfig config, ExperimentResult result)
    {
        var csv = new StringBuilder(Csv.Line("id", "environment", "observed", "predicted"));
        var scores = new List<EnvironmentResult>();
        foreach (var (index, environment) in problem.Environments.Index())
        {
            double[] Observe(int[] individuals) => Array.ConvertAll(individuals, individual => environment.Values[individual]);
            double[] InOwnUnits(int[] individuals) => [.. Predict(index, individuals).Select(environment.Scale.Undo)];

            var (train, validation, test) = environment.Split;
            var predicted = InOwnUnits(test);
            foreach (var (individual, prediction) in test.Zip(predicted))
            {
                csv.Append(Csv.Line(problem.Manifest.IdOf(individual), environment.Name, environment.Values[individual], prediction));
            }

            var valR2 = problem.Environments.Count == 1 ? result.ValR2 : Score.RSquared(Observe(validation), InOwnUnits(validation));
            var testR2 = Score.RSquared(Observe(test), predicted);
            scores.Add(
                new EnvironmentResult(environment.Name, train.Length, validation.Length, test.Length, valR2, testR2)
                {
                    MeanPhenotype = environment.Scale.Borrowed ? null : environment.Scale.Mean,
                }
            );
            attempt.Log($"{environment.Name}: validation R² {valR2:F4}, test R² {testR2:F4}");
        }

        fit.Folders.ToList().ForEach(attempt.PublishKept);
        attempt.Publish(attempt.Folder.Model, new StoredModel(ModelCard.Of(config, problem), fit.Model).Write);
        Publish(attempt.Folder.Predictions, csv.ToString());
        foreach (var (path, text) in fit.Model is IInteracting model ? InteractionTables.Of(model, problem, attempt.Folder) : [])
        {
            Publish(path, text);
        }

        attempt.Finish(result with { Environments = scores, Bytes = attempt.Folder.MeasureFiles() });
    }

    private void Publish(string path, string text) => attempt.Publish(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    private IEnumerable<float> Predict(int environment, int[] individuals) =>
        fit.Predictor.Batches(individuals).SelectMany(some =>
        {
            pulse();
            return fit.Predictor.Predict(Samples.In(environment, some));
        });
}
