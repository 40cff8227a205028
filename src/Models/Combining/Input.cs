namespace GenoPheno.Models.Combining;

/// <summary>A finished experiment that another builds on.</summary>
/// <param name="Name">Tells it from the other inputs.</param>
/// <param name="Environment">Which of its model's environments is wanted.</param>
/// <param name="CopyTo">Fills an empty folder with all that it takes to load its model.</param>
internal sealed record Input(string Name, IFittedModel Model, int Environment, Action<string> CopyTo)
{
    /// <summary>With <see cref="Offset"/>, takes its standardised predictions to the scale of the experiment that builds on it.</summary>
    public double Slope { get; init; } = 1;

    public double Offset { get; init; }

    /// <inheritdoc cref="Fit.HeldBack"/>
    public float[]? HeldBack { get; init; }

    /// <summary>Takes the held-back predictions where there are any, so that validation individuals are always new to the model.</summary>
    public double[] Predict(Fitting fitting, int[] individuals)
    {
        var predicted = Array.ConvertAll(individuals, individual => HeldBack?[individual] ?? float.NaN);
        var unknown = Enumerable.Range(0, individuals.Length).Where(place => float.IsNaN(predicted[place])).ToList();
        using var predictor = Model.ApplyTo(fitting.Data.Genotypes, fitting.Threads());
        foreach (var (place, value) in unknown.Zip(predictor.Predict(Environment, unknown.Select(at => individuals[at]), fitting.Pulse)))
        {
            predicted[place] = value;
        }

        return Array.ConvertAll(predicted, value => Offset + (Slope * value));
    }
}
