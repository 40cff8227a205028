using GenoPheno.Genetics;

namespace GenoPheno.Models.Training;

/// <summary>Flat weights with Adam's running means of the gradient and its square.</summary>
public sealed record OptimizerState(float[] Weights, float[] FirstMoment, float[] SecondMoment, long Steps)
{
    public static OptimizerState Of(float[] weights) => new(weights, new float[weights.Length], new float[weights.Length], 0);

    /// <summary>Drawn on the host, so that every engine and device starts alike.</summary>
    public static OptimizerState Initial(long count, double standardDeviation, long seed)
    {
        var random = new SeededRandom(seed, "weights");
        return Of([.. Enumerable.Range(0, checked((int)count)).Select(_ => (float)(standardDeviation * random.NextGaussian()))]);
    }

    public OptimizerState Copy() => new([.. Weights], [.. FirstMoment], [.. SecondMoment], Steps);
}
