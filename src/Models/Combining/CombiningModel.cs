using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Models.Combining;

/// <summary>A model that weighs the predictions of other experiments. The sweep's agenda finds those, and waits for them.</summary>
internal abstract class CombiningModel : Model
{
    public const string InputsFolder = "inputs";

    /// <summary>
    /// The parameter that names the model of its inputs, which are then one for each environment but the held-out one. Null where they
    /// are the sweep's other models on the same data.
    /// </summary>
    public virtual Parameter? Base => null;

    public override Abilities Abilities => Abilities.Export;

    /// <summary>That of its inputs comes on top.</summary>
    public override Cost CostOf(Setting setting) => new(1e4 * setting.TrainingIndividuals, 0);

    /// <inheritdoc cref="CostOf"/>
    public override double Bytes(Setting setting, Means means) => 256.0 * setting.Individuals;

    public sealed override Fit Fit(Fitting fitting)
    {
        var (weighing, targets, validation) = (Weigh(fitting), fitting.Data.Targets[0], fitting.Data.Validation);
        var used = fitting
            .Inputs.Zip(weighing.Weights, (input, weight) => (Input: input, Weight: weight))
            .Where(part => part.Weight != 0)
            .ToList();
        var copies = new DirectoryInfo(Path.Combine(fitting.Attempt.KeptFolder, InputsFolder));
        if (copies.Exists)
        {
            copies.Delete(recursive: true);
        }

        copies.Create();
        foreach (var (index, part) in used.Index())
        {
            fitting.Pulse();
            part.Input.CopyTo(copies.CreateSubdirectory($"{index + 1}").FullName);
        }

        var combination = Combination.Of(
            [.. used.Select(part => new Part(part.Input.Model, part.Input.Environment, (float)(part.Weight * part.Input.Slope)))],
            (float)(weighing.Bias + used.Sum(part => part.Weight * part.Input.Offset))
        );
        var crossFitted = Array.ConvertAll(weighing.CrossFitted, value => (float)value);
        return new Fit(combination, combination.ApplyTo(fitting.Data.Genotypes, fitting.Threads()), used.Count)
        {
            ValR2 = Score.RSquared(Array.ConvertAll(validation, individual => targets[individual]), crossFitted),
            HeldBack = [fitting.Data.ByIndividual(validation, crossFitted)],
            Chosen = new() { ["input_weights"] = fitting.Inputs.Select(input => input.Name).Zip(weighing.Weights).ToDictionary() },
            Folders = [InputsFolder],
        };
    }

    public sealed override IFittedModel Load(Setting setting, SavedModel saved) =>
        Combination.FromTensors(saved.Tensors, index => saved.OpenInner(Path.Combine(saved.Folder, InputsFolder, $"{index + 1}")));

    protected abstract Weighing Weigh(Fitting fitting);
}

/// <param name="Weights">By input.</param>
/// <param name="CrossFitted">For each validation individual, the prediction of weights that were fitted without it.</param>
internal sealed record Weighing(double[] Weights, double Bias, double[] CrossFitted);
