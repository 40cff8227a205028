using System.Text;
using GenoPheno.Models;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Experiments;

/// <summary>Scores a fitted model on the test set, once, and publishes the experiment's files.</summary>
internal sealed class ResultWriter(Problem problem, Fit fit, AttemptFiles attempt, Action pulse)
{
    /// <summary>R² over the standardised values of all environments.</summary>
    public double Validate()
    {
        var predicted = problem.Environments.Index().SelectMany(each => PredictValidation(each.Index));
        var observed = problem.Environments.Index().SelectMany(each =>
            each.Item.Split.Validation.Select(individual => problem.Training.Targets[each.Index][individual])
        );
        return Score.RSquared(observed.ToArray(), [.. predicted]);
    }

    /// <param name="result">Complete but for the environments' scores.</param>
    public void Write(ExperimentConfig config, ExperimentResult result)
    {
        var csv = new StringBuilder(
            Csv.Line(["id", "environment", "observed", "predicted", .. problem.Groups is null ? (string[])[] : ["group"]])
        );
        var scores = new List<EnvironmentResult>();
        foreach (var (index, environment) in problem.Environments.Index())
        {
            double[] Observe(int[] individuals) => Array.ConvertAll(individuals, individual => environment.Values[individual]);
            double[] InOwnUnits(IEnumerable<float> standardised) => [.. standardised.Select(environment.Scale.Undo)];

            var (train, validation, test) = environment.Split;
            var predicted = InOwnUnits(Predict(index, test));
            foreach (var (individual, prediction) in test.Zip(predicted))
            {
                string[] group = problem.Groups is null ? [] : [problem.Manifest.IdOf(problem.Groups[individual])];
                csv.Append(
                    Csv.Line([problem.Manifest.IdOf(individual), environment.Name, environment.Values[individual], prediction, .. group])
                );
            }

            var valR2 =
                problem.Environments.Count == 1 ? result.ValR2 : Score.RSquared(Observe(validation), InOwnUnits(PredictValidation(index)));
            var trained = train.Length + (config[ParameterTable.Refit]?.Text == ParameterTable.True ? validation.Length : 0);
            var testR2 = Score.RSquared(Observe(test), predicted);
            scores.Add(
                new EnvironmentResult(environment.Name, trained, validation.Length, test.Length, valR2, testR2)
                {
                    ValidationSquares = Score.Squares(Observe(validation)),
                    PearsonR = Score.Pearson(Observe(test).Zip(predicted)),
                    MeanPhenotype = environment.Scale.Borrowed ? null : environment.Scale.Mean,
                }
            );
            attempt.Log($"{environment.Name}: validation R² {valR2:F4}, test R² {testR2:F4}");
        }

        if (fit.HeldBack is { } heldBack)
        {
            Inputs.WriteHeldBack(attempt, heldBack);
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

    private IEnumerable<float> PredictValidation(int environment) =>
        problem.Environments[environment].Split.Validation is var individuals && fit.HeldBack is { } heldBack
            ? individuals.Select(individual => heldBack[environment][individual])
            : Predict(environment, individuals);

    private void Publish(string path, string text) => attempt.Publish(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    private IEnumerable<float> Predict(int environment, int[] individuals) => fit.Predictor.Predict(environment, individuals, pulse);
}
