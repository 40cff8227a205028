namespace GenoPheno.Benchmarks.Engines;

/// <summary>The memory of real workers, without the mapped genotypes, beside that of one with next to nothing to do.</summary>
internal static class MemoryBenchmark
{
    public static async Task Run()
    {
        (string Name, string Yaml)[] cases =
        [
            ("attention, L = 8", "data: {individuals: 1000}\nparameters: {loci: 8, dim: 2, epochs: 1000}"),
            ("attention, L = 1,164, d = 12", "data: {individuals: 100000, split: split.csv}\nparameters: {loci: 1164, dim: 12, epochs: 1}"),
            ("pairwise, L = 300, 72,250 individuals", "data: {individuals: 100000}\nparameters: {model: pairwise, loci: 300}"),
        ];
        Markdown.Header("Experiment", "Worker's peak, MB", "Beyond the first", "Seconds on one core");
        long? least = null;
        foreach (var (name, yaml) in cases)
        {
            using var bench = new Bench();
            bench.Write(
                "split.csv",
                "id,set\n"
                    + string.Concat(
                        Enumerable
                            .Range(0, 2000)
                            .Select(id => $"{id},{(id < 1400 ? "train" : id < 1700 ? "validation" : "test")}\n")
                    )
            );
            var usage = await bench.Run("run", bench.Write("sweep.yaml", yaml), "--slots", "1", "--threads", "1");
            least ??= usage.WorkerPeakBytes;
            Markdown.Row(name, $"{usage.WorkerPeakBytes / 1e6:F0}", $"{(usage.WorkerPeakBytes - least) / 1e6:F0}", $"{usage.Seconds:F0}");
        }
    }
}
