using System.Diagnostics;

namespace GenoPheno.Benchmarks.Engines;

/// <summary>Times rivals in alternating rounds, so that a noisy neighbour slows them all alike.</summary>
internal static class Race
{
    private const int Rounds = 7;
    private static readonly TimeSpan Round = TimeSpan.FromSeconds(0.7);

    /// <returns>Each rival's median calls a second, after a round to warm up.</returns>
    public static double[] Run(params Action[] rivals)
    {
        var rounds = Enumerable.Range(0, Rounds + 1).Select(_ => Array.ConvertAll(rivals, Rate)).ToList();
        return [.. rivals.Select((_, rival) => rounds.Skip(1).Select(round => round[rival]).Order().ElementAt(Rounds / 2))];
    }

    private static double Rate(Action call)
    {
        var (clock, calls) = (Stopwatch.StartNew(), 0);
        for (; clock.Elapsed < Round; calls++)
        {
            call();
        }

        return calls / clock.Elapsed.TotalSeconds;
    }
}
