using System.Diagnostics;

namespace GenoPheno.Benchmarks.Engines;

/// <summary>Works for at least a round, and gives its calls a second.</summary>
internal delegate double Rival(TimeSpan round);

/// <summary>Times rivals in alternating rounds, so that a noisy neighbour slows them all alike.</summary>
internal static class Race
{
    private const int Rounds = 7;
    private static readonly TimeSpan Round = TimeSpan.FromSeconds(0.7);

    /// <returns>Each rival's median calls a second, after a round to warm up.</returns>
    public static double[] Run(params Rival[] rivals)
    {
        var rounds = Enumerable.Range(0, Rounds + 1).Select(_ => Array.ConvertAll(rivals, rival => rival(Round))).ToList();
        return [.. rivals.Select((_, rival) => rounds.Skip(1).Select(round => round[rival]).Order().ElementAt(Rounds / 2))];
    }

    public static double[] Run(params Action[] calls) => Run(Array.ConvertAll(calls, Timed));

    public static Rival Timed(Action call) => round =>
    {
        var (clock, calls) = (Stopwatch.StartNew(), 0);
        for (; clock.Elapsed < round; calls++)
        {
            call();
        }

        return calls / clock.Elapsed.TotalSeconds;
    };
}
