using System.Diagnostics;

namespace GenoPheno.Benchmarks.Engines;

/// <summary>Works for at least a round, and gives its calls a second.</summary>
internal delegate double Rival(TimeSpan round);

/// <summary>Times rivals in alternating rounds, so that a noisy neighbour slows them all alike.</summary>
internal static class Race
{
    /// <returns>Each rival's median calls a second, after a round to warm up.</returns>
    public static double[] Run(params Rival[] rivals) => Run(rivals, rounds: 7, TimeSpan.FromSeconds(0.7));

    /// <summary>Rivals that are close need many short rounds to be told apart.</summary>
    public static double[] Run(params Action[] calls) => Run(Array.ConvertAll(calls, Timed), rounds: 25, TimeSpan.FromSeconds(0.1));

    public static Rival Timed(Action call) => round =>
    {
        var (clock, calls) = (Stopwatch.StartNew(), 0);
        for (; clock.Elapsed < round; calls++)
        {
            call();
        }

        return calls / clock.Elapsed.TotalSeconds;
    };

    private static double[] Run(Rival[] rivals, int rounds, TimeSpan round)
    {
        var rates = Enumerable.Range(0, rounds + 1).Select(_ => Array.ConvertAll(rivals, rival => rival(round))).ToList();
        return [.. rivals.Select((_, rival) => rates.Skip(1).Select(rate => rate[rival]).Order().ElementAt(rounds / 2))];
    }
}
