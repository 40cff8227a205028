using GenoPheno.Models.Attention;
using GenoPheno.Models.Attention.Fused;
using GenoPheno.Models.Attention.Torch;

namespace GenoPheno.Benchmarks.Engines;

/// <summary>Whole training steps (forward, backward and Adam) beside PyTorch's, on one thread.</summary>
internal static class EngineBenchmark
{
    public static void Run()
    {
        TorchEngine.UseThreads(1);
        Markdown.Header(["L, d", .. PyTorch.Forms, "TorchSharp", "Fused", "Against PyTorch's best", "Share of peak", "Peak, GFLOP/s"]);
        foreach (var workload in Workload.OfThePaper)
        {
            using var peer = new PyTorch(workload);
            using var torch = new TorchEngine(workload.Shape, workload.Genotypes, "cpu", workload.BatchSize);
            using var fused = new FusedEngine(workload.Shape, workload.Genotypes);
            Action[] ours = [workload.Stepper(torch), workload.Stepper(fused), FmaPeak.Run];

            var calls = Race.Run([.. PyTorch.Forms.Select(peer.Train), .. ours.Select(Race.Timed)]);
            var speeds = Array.ConvertAll(calls[..^1], steps => steps * workload.BatchSize);
            var peak = calls[^1] * FmaPeak.OperationsPerCall;
            Markdown.Row([
                workload.Name,
                .. speeds.Select(speed => $"{speed:N0}"),
                $"{speeds[^1] / speeds[..PyTorch.Forms.Length].Max():F1}×",
                $"{100 * speeds[^1] * workload.Shape.OperationsPerSample / peak:F0}%",
                $"{peak / 1e9:F0}",
            ]);
        }
    }

    /// <summary>With next to no arithmetic, a step costs what the host spends on calls, which is what a GPU waits for.</summary>
    public static void RunEmptyStep()
    {
        TorchEngine.UseThreads(1);
        var workload = new Workload(new AttentionShape(4, 2, 3), batchSize: 2);
        using var peer = new PyTorch(workload);
        using var torch = new TorchEngine(workload.Shape, workload.Genotypes, "cpu", workload.BatchSize);
        var rates = Race.Run(peer.Train("explicit-eager"), peer.Train("fused-eager"), Race.Timed(workload.Stepper(torch)));
        Markdown.Header("PyTorch, explicit, µs", "PyTorch, fused attention, µs", "TorchSharp, µs", "Against PyTorch's best");
        Markdown.Row([.. rates.Select(rate => $"{1e6 / rate:F0}"), $"{rates[^1] / rates[..^1].Max():F2}×"]);
    }
}
