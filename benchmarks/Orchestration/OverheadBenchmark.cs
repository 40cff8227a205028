namespace GenoPheno.Benchmarks.Orchestration;

/// <summary>What a tiny experiment costs, all told: from the start of `run` to its exit, with the report, on two slots.</summary>
internal static class OverheadBenchmark
{
    public static string Grid(int experiments) =>
        $"name: tiny\ndata: {{individuals: 100}}\nparameters: {{loci: 8, dim: 2, epochs: 1, learning_rate: {{from: 0.001, to: 0.01, points: {experiments}}}}}";

    public static async Task Run()
    {
        Markdown.Header("Grain state", "Experiments", "Each, ms", "Written for each, kB");
        foreach (
            var (isClustered, experiments) in ((bool[])[false, true]).SelectMany(isClustered =>
                ((int[])[1000, 10_000]).Select(count => (isClustered, count))
            )
        )
        {
            using var bench = new Bench();
            var (flags, services) = ((string[])["--slots", "2"], (int[])[]);
            if (isClustered)
            {
                var (url, redis) = await bench.StartRedis();
                (flags, services) = (["--cluster", url], [redis, await bench.StartSilo("--cluster", url, "--slots", "2")]);
            }

            var usage = await bench.Run(["run", bench.Write("sweep.yaml", Grid(experiments)), .. flags]);
            var written = usage.WrittenBytes + services.Concat(services.SelectMany(Bench.Children)).Sum(Bench.Written);
            Markdown.Row(
                isClustered ? "Redis" : "SQLite",
                $"{experiments:N0}",
                $"{1000 * usage.Seconds / experiments:F1}",
                $"{written / 1e3 / experiments:F1}"
            );
        }
    }
}
