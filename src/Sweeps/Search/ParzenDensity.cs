using GenoPheno.Genetics;

namespace GenoPheno.Sweeps.Search;

/// <summary>
/// A density on the unit cube: a kernel around each of some positions, and one that is flat, so that nowhere is ruled out.
/// </summary>
internal sealed class ParzenDensity(IReadOnlyList<Dimension> space, IReadOnlyList<double[]> centres)
{
    /// <summary>The chance that a kernel leaves a word to chance.</summary>
    private const double WordNoise = 0.3;

    // Scott's rule, for a spread of a fifth of each dimension.
    private readonly double _bandwidth = 0.2 * Math.Pow(Math.Max(centres.Count, 1), -1.0 / (space.Count + 4));

    public double[] Draw(SeededRandom random)
    {
        var centre = centres.ElementAtOrDefault(random.Next(centres.Count + 1));
        return
        [
            .. space.Select(
                (dimension, i) =>
                    centre is null || (dimension.IsUnordered && random.NextDouble() < WordNoise) ? random.NextDouble()
                    : dimension.IsUnordered ? centre[i]
                    : Reflect(centre[i] + (Width(dimension) * random.NextGaussian()))
            ),
        ];
    }

    public double At(double[] position) =>
        (1 + centres.Sum(centre => space.Select((dimension, i) => Kernel(dimension, centre[i], position[i])).Aggregate((a, b) => a * b)))
        / (centres.Count + 1);

    private static double Reflect(double position) => Math.Abs(position - (2 * Math.Round(position / 2)));

    // A kernel must reach the next value of a short list.
    private double Width(Dimension dimension) => Math.Max(_bandwidth, 0.5 / dimension.Size);

    private double Kernel(Dimension dimension, double centre, double position)
    {
        if (dimension.IsUnordered)
        {
            return WordNoise + (centre == position ? (1 - WordNoise) * dimension.Size : 0);
        }

        var width = Width(dimension);
        double Bell(double at) => Math.Exp(-0.5 * Math.Pow((at - centre) / width, 2)) / (width * Math.Sqrt(Math.Tau));
        return Bell(position) + Bell(-position) + Bell(2 - position);
    }
}
