using GenoPheno.Genetics;
using GenoPheno.Models;
using GenoPheno.Models.Attention;
using GenoPheno.Models.Attention.Fused;
using GenoPheno.Models.Attention.Torch;
using GenoPheno.Models.Training;

namespace GenoPheno.Benchmarks;

/// <summary>Whole training steps (forward, backward and Adam) of both engines, side by side on one thread.</summary>
internal static class EngineBenchmark
{
    private const int BatchSize = 64;
    private const int Batches = 16;

    public static void Run()
    {
        TorchEngine.UseThreads(1);
        Console.WriteLine("| L, d | Fused, samples/s | TorchSharp, samples/s | Ratio | Fused, GFLOP/s |");
        Console.WriteLine("|---|---|---|---|---|");
        foreach (var shape in (AttentionShape[])[new(100, 30, 3), new(300, 30, 3), new(1164, 12, 3)])
        {
            var random = new SeededRandom(0, "benchmark");
            var genotypes = new ArrayGenotypes([.. Enumerable.Range(0, Batches * BatchSize * shape.Loci).Select(_ => (2f * random.Next(2)) - 1)], shape.Loci);
            var samples = Samples.Of([.. Enumerable.Range(0, genotypes.Individuals).Select(individual => (individual, 0, (float)random.NextGaussian()))]);
            using var fused = new FusedEngine(shape, genotypes);
            using var torch = new TorchEngine(shape, genotypes, "cpu", BatchSize);

            var speeds = Array.ConvertAll(Race.Run(Stepper(fused, shape, samples), Stepper(torch, shape, samples)), steps => steps * BatchSize);
            var gigaflops = speeds[0] * shape.OperationsPerSample / 1e9;
            Console.WriteLine($"| {shape.Loci:N0}, {shape.Dim} | {speeds[0]:N0} | {speeds[1]:N0} | {speeds[0] / speeds[1]:F1}× | {gigaflops:F0} |");
        }
    }

    private static Action Stepper(IAttentionEngine engine, AttentionShape shape, Samples samples)
    {
        engine.Load(OptimizerState.Initial(shape.WeightCount, 0.04, seed: 0));
        engine.Stage(samples);
        var step = 0;
        return () => engine.Train(step++ % Batches * BatchSize, BatchSize, learningRate: 0.001);
    }
}
