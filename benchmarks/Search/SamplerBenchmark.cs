using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Search;

namespace GenoPheno.Benchmarks.Search;

/// <summary>TPE against random search, on standard test functions: the least value found in 60 trials.</summary>
internal static class SamplerBenchmark
{
    private const int Trials = 60;
    private const int Seeds = 50;

    public static void Run()
    {
        (string Name, (double Low, double High)[] Box, Func<double[], double> Loss)[] functions =
        [
            ("Branin, 2-D", [(-5, 10), (0, 15)], x =>
                Math.Pow(x[1] - (5.1 / (4 * Math.PI * Math.PI) * x[0] * x[0]) + (5 / Math.PI * x[0]) - 6, 2)
                + (10 * (1 - (1 / (8 * Math.PI))) * Math.Cos(x[0]))
                + 10
            ),
            ("Rosenbrock, 3-D", [.. Enumerable.Repeat((-5.0, 10.0), 3)], x =>
                x.Zip(x.Skip(1), (a, b) => (100 * Math.Pow(b - (a * a), 2)) + Math.Pow(1 - a, 2)).Sum()
            ),
            ("Styblinski-Tang, 4-D", [.. Enumerable.Repeat((-5.0, 5.0), 4)], x => x.Sum(a => Math.Pow(a, 4) - (16 * a * a) + (5 * a)) / 2),
            ("Ackley, 5-D", [.. Enumerable.Repeat((-15.0, 30.0), 5)], x =>
                20 + Math.E - (20 * Math.Exp(-0.2 * Math.Sqrt(x.Average(a => a * a)))) - Math.Exp(x.Average(a => Math.Cos(Math.Tau * a)))
            ),
        ];
        Markdown.Header("Function", "Random, median", "TPE, median", $"TPE wins, of {Seeds} seeds");
        foreach (var (name, box, loss) in functions)
        {
            Observation Try(ParameterValue[] point) => new(point, -loss([.. point.Select(value => value.Number!.Value)]));
            var results = Enumerable
                .Range(0, Seeds)
                .Select(seed =>
                {
                    var sampler = new Sampler([.. box.Select((side, index) => new Dimension($"x{index}", [], side.Low, side.High))], seed);
                    var trials = sampler.Random(Sampler.StartupTrials).ConvertAll(Try);
                    while (trials.Count < Trials)
                    {
                        trials.Add(Try(sampler.Tpe(trials)!));
                    }

                    return (Random: -sampler.Random(Trials).Max(point => Try(point).Score), Tpe: -trials.Max(trial => trial.Score));
                })
                .ToList();
            string Median(IEnumerable<double> values) => $"{values.Order().ElementAt(Seeds / 2):G4}";
            Markdown.Row(
                name,
                Median(results.Select(result => result.Random)),
                Median(results.Select(result => result.Tpe)),
                $"{results.Count(result => result.Tpe < result.Random)}"
            );
        }
    }
}
