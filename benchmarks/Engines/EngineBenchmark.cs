using GenoPheno.Models.Attention.Fused;
using GenoPheno.Models.Attention.Torch;

namespace GenoPheno.Benchmarks.Engines;

/// <summary>Whole training steps (forward, backward and Adam) side by side on one thread, in samples a second.</summary>
internal static class EngineBenchmark
{
    public static void Run()
    {
        TorchEngine.UseThreads(1);
        Markdown.Header(
            "L, d",
            "Baseline",
            "TorchSharp",
            "Fused",
            "Against baseline",
            "Against TorchSharp",
            "Share of peak",
            "With trained weights",
            "Peak, GFLOP/s"
        );
        foreach (var workload in Workload.OfThePaper)
        {
            using var paper = new PaperBaseline(workload);
            using var torch = new TorchEngine(workload.Shape, workload.Genotypes, "cpu", Workload.BatchSize);
            using FusedEngine fresh = new(workload.Shape, workload.Genotypes),
                trained = new(workload.Shape, workload.Genotypes);

            var calls = Race.Run(
                Workload.Cycle(paper.Train),
                workload.Stepper(torch),
                workload.Stepper(fresh),
                workload.Stepper(trained, workload.Trained()),
                FmaPeak.Run
            );
            var (speeds, peak) = (Array.ConvertAll(calls, steps => steps * Workload.BatchSize), calls[^1] * FmaPeak.OperationsPerCall);
            string Share(double speed) => $"{100 * speed * workload.Shape.OperationsPerSample / peak:F0}%";
            Markdown.Row(
                workload.Name,
                $"{speeds[0]:N1}",
                $"{speeds[1]:N1}",
                $"{speeds[2]:N0}",
                $"{speeds[2] / speeds[0]:F1}×",
                $"{speeds[2] / speeds[1]:F1}×",
                Share(speeds[2]),
                Share(speeds[3]),
                $"{peak / 1e9:F0}"
            );
        }
    }
}
