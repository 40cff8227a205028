namespace GenoPheno.Benchmarks.Orchestration;

/// <summary>The commands that should answer at once, and how near `plan` comes to the CPU time that a sweep then takes.</summary>
internal static class PlanningBenchmark
{
    public static async Task Run()
    {
        using var bench = new Bench();
        var quickstart = Path.Combine(Bench.Repository, "sweeps", "quickstart.yaml");
        (string Name, string File)[] sweeps =
        [
            ("quickstart", quickstart),
            ("L = 300, d = 30", bench.Write("wide.yaml", "data: {individuals: 5000}\nparameters: {loci: 300, dim: 30, epochs: 8}")),
            (
                "8 environments, L = 100, d = 12",
                bench.Write(
                    "multi.yaml",
                    "data: {individuals: 5000, environments: {from: 23, to: 37, step: 2}}\nparameters: {model: multi-attention, epochs: 50}"
                )
            ),
            (
                "baselines, L = 100",
                bench.Write("ridge.yaml", "parameters: {model: [linear, pairwise], epsilon: [0.3, 0.7], pick: [first, random]}")
            ),
        ];
        Markdown.Header("Sweep", "Estimated CPU, s", "Used CPU, s", "Ratio", "Wall, s");
        foreach (var (name, file) in sweeps)
        {
            var estimate = SecondsIn((await bench.Run("plan", file)).Errors);
            var usage = await bench.Run("run", file);
            Markdown.Row(name, $"{estimate:F0}", $"{usage.CpuSeconds:F0}", $"{estimate / usage.CpuSeconds:F2}", $"{usage.Seconds:F0}");
        }

        Markdown.Header("Command", "Median of 5, s");
        foreach (
            var (name, arguments) in new[]
            {
                ("`status` of the quickstart", ["status", "quickstart"]),
                ("`plan` of the quickstart", ["plan", quickstart]),
                ("`plan` of 10,000 points", new[] { "plan", bench.Write("grid.yaml", OverheadBenchmark.Grid(10_000)) }),
                ("`run` of the finished quickstart", ["run", quickstart]),
            }
        )
        {
            var seconds = new List<double>();
            while (seconds.Count < 5)
            {
                seconds.Add((await bench.Run(arguments)).Seconds);
            }

            Markdown.Row(name, $"{seconds.Order().ElementAt(2):F2}");
        }
    }

    private static double SecondsIn(string estimate)
    {
        var words = estimate.Split("CPU time: ")[1].Split(' ');
        return double.Parse(words[0], null) * (words[1] == "min" ? 60 : 1);
    }
}
