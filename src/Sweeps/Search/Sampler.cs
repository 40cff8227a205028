using GenoPheno.Genetics;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Sweeps.Search;

/// <param name="Score">Higher is better. NaN for a trial that has failed or has nothing to show yet.</param>
public sealed record Observation(ParameterValue[] Point, double Score);

/// <summary>Proposes points that have not been tried. A proposal follows from the seed and the observations alone.</summary>
public sealed class Sampler(IReadOnlyList<Dimension> space, long seed)
{
    /// <summary>The trials that TPE leaves to chance before it has something to go by.</summary>
    public const int StartupTrials = 10;

    private const int Candidates = 24;
    private const int FewestScores = 4;
    private const int MostDraws = 100_000;

    /// <summary>Distinct random points. A longer list starts with the shorter one.</summary>
    public List<ParameterValue[]> Random(int count)
    {
        var (random, size) = (new SeededRandom(seed, "search"), Dimension.SizeOf(space));
        return [.. Draws(random, MostDraws + (50L * count)).DistinctBy(Key).Take((int)Math.Min(count, size))];
    }

    /// <summary>
    /// The tree-structured Parzen estimator (Bergstra et al. 2011), with one kernel over all dimensions: of some draws near the best
    /// trials, the one that is most like them and least like the rest. Trials that still run count among the rest, which steers
    /// parallel proposals apart. Like any TPE, it takes a noisy score at face value.
    /// </summary>
    /// <returns>Null once the space is used up.</returns>
    public ParameterValue[]? Tpe(IReadOnlyList<Observation> observations)
    {
        var random = new SeededRandom(seed, "tpe", observations.Count);
        var tried = observations.Select(observation => Key(observation.Point)).ToHashSet();
        bool IsNew(ParameterValue[] point) => !tried.Contains(Key(point));

        var scored = observations.Count(observation => !double.IsNaN(observation.Score));
        if (scored >= FewestScores)
        {
            // NaN sorts below every number.
            var ranked = observations
                .OrderByDescending(observation => observation.Score)
                .Select(observation => PositionOf(observation.Point))
                .ToList();
            var best = Math.Min((int)Math.Ceiling(0.15 * scored), 25);
            var (good, rest) = (new ParzenDensity(space, ranked[..best]), new ParzenDensity(space, ranked[best..]));
            var candidates = Enumerable.Range(0, 10 * Candidates).Select(_ => PointAt(good.Draw(random))).Where(IsNew).Take(Candidates);
            if (candidates.MaxBy(point => good.At(PositionOf(point)) / rest.At(PositionOf(point))) is { } promising)
            {
                return promising;
            }
        }

        return Draws(random, MostDraws).FirstOrDefault(IsNew);
    }

    internal static string Key(ParameterValue[] point) => string.Join(' ', point);

    private IEnumerable<ParameterValue[]> Draws(SeededRandom random, long count)
    {
        for (var draw = 0L; draw < count; draw++)
        {
            yield return PointAt([.. space.Select(_ => random.NextDouble())]);
        }
    }

    private ParameterValue[] PointAt(double[] position) => [.. space.Zip(position, (dimension, share) => dimension.ValueAt(share))];

    private double[] PositionOf(ParameterValue[] point) => [.. space.Zip(point, (dimension, value) => dimension.PositionOf(value))];
}
