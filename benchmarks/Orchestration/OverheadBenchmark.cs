namespace GenoPheno.Benchmarks.Orchestration;

/// <summary>What a tiny experiment costs, all told: from the start of `run` to its exit, with the report, on two slots.</summary>
internal static class OverheadBenchmark
{
    public static string Grid(int experiments) =>
        $"name: tiny\ndata: {{individuals: 100}}\nparameters: {{loci: 8, dim: 2, epochs: 1, learning_rate: {{from: 0.001, to: 0.01, points: {experiments}}}}}";

    public static async Task Run()
    {
        const int Experiments = 1000;

        // Nothing is deleted until the end, since ext4 is slow to make files where others have just been.
        using Bench alone = new(),
            clustered = new();
        using var optuna = new Python("Orchestration/trials.py", alone.Root);
        Markdown.Header("Tool", "State in", "Each of 1,000, ms", "Against the fastest");
        List<(string Tool, string State, double Seconds)> rows =
        [
            ("Optuna, empty trials", "SQLite", optuna.Ask($"SQLite {Experiments}").GetDouble()),
            ("Optuna, empty trials", "journal", optuna.Ask($"journal {Experiments}").GetDouble()),
            ("genopheno", "SQLite", (await alone.Run("run", alone.Write("sweep.yaml", Grid(Experiments)), "--slots", "2")).Seconds),
        ];
        var (url, _) = await clustered.StartRedis();
        await clustered.StartSilo("--cluster", url, "--slots", "2");
        var onRedis = await clustered.Run("run", clustered.Write("sweep.yaml", Grid(Experiments)), "--cluster", url);
        rows.Add(("genopheno", "Redis", onRedis.Seconds));
        foreach (var (tool, state, seconds) in rows)
        {
            Markdown.Row(tool, state, $"{1000 * seconds / Experiments:F1}", $"{seconds / rows.Min(row => row.Seconds):F1}×");
        }
    }

    /// <summary>The memory of a very large sweep, and how long its commands take afterwards.</summary>
    public static async Task RunLarge()
    {
        const int Experiments = 100_000;
        using var bench = new Bench();
        Markdown.Header("Command", "Seconds", "Peak memory, MB");
        (string Name, string[] Arguments)[] commands =
        [
            ("run", ["run", bench.Write("sweep.yaml", Grid(Experiments)), "--slots", "2"]),
            ("status", ["status"]),
            ("status NAME", ["status", "tiny"]),
            ("report NAME", ["report", "tiny"]),
        ];
        foreach (var (name, arguments) in commands)
        {
            var usage = await bench.Run(arguments);
            Markdown.Row($"`{name}`", $"{usage.Seconds:F1}", $"{usage.PeakBytes / 1e6:F0}");
        }

        Console.WriteLine($"\nreport.html has {new FileInfo(bench.Workspace.Sweep("tiny").Report).Length / 1e6:F1} MB.");
    }
}
