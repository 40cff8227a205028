using System.Diagnostics;
using GenoPheno.Models.Attention.Fused;

namespace GenoPheno.Benchmarks.Engines;

/// <summary>The fused engine on two threads, in two processes at once as two slots are, and without AVX-512.</summary>
internal static class CoreBenchmark
{
    public const string Probe = "fused";

    public static async Task Run()
    {
        var alone = await Speeds();
        var together = await Task.WhenAll(Speeds(), Speeds());
        var narrow = await Speeds(withAvx512: false);
        Markdown.Header("L, d", "Two threads", "Same weights", "Two slots", "AVX2 alone");
        foreach (var (row, workload) in Workload.OfThePaper.Index())
        {
            using FusedEngine one = new(workload.Shape, workload.Genotypes),
                two = new(workload.Shape, workload.Genotypes) { Threads = 2 };
            var speeds = Race.Run(Race.Timed(workload.Stepper(one)), Race.Timed(workload.Stepper(two)));
            Array.ForEach([workload.Stepper(one), workload.Stepper(two)], step => Enumerable.Range(0, 5).ToList().ForEach(_ => step()));
            Markdown.Row(
                workload.Name,
                $"{speeds[1] / speeds[0]:F2}×",
                one.Save().Weights.SequenceEqual(two.Save().Weights) ? "yes" : "no",
                $"{together.Sum(slot => slot[row]) / alone[row]:F2}×",
                $"{100 * narrow[row] / alone[row]:F0}%"
            );
        }
    }

    public static void PrintSpeeds()
    {
        foreach (var workload in Workload.OfThePaper)
        {
            using var engine = new FusedEngine(workload.Shape, workload.Genotypes);
            Console.WriteLine($"{Race.Run(workload.Stepper(engine))[0] * workload.BatchSize:F1}");
        }
    }

    private static async Task<double[]> Speeds(bool withAvx512 = true)
    {
        var start = new ProcessStartInfo(Environment.ProcessPath!, [Probe]) { RedirectStandardOutput = true };
        start.Environment["DOTNET_EnableAVX512"] = withAvx512 ? "1" : "0";
        using var process = Process.Start(start)!;
        return
        [
            .. (await process.StandardOutput.ReadToEndAsync())
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(speed => double.Parse(speed, null)),
        ];
    }
}
