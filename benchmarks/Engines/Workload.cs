using GenoPheno.Genetics;
using GenoPheno.Genetics.Simulation;
using GenoPheno.Models;
using GenoPheno.Models.Attention;
using GenoPheno.Models.Attention.Fused;
using GenoPheno.Models.Training;

namespace GenoPheno.Benchmarks.Engines;

/// <summary>Batches from the simulated cross, with an epistatic trait to learn.</summary>
internal sealed class Workload
{
    private const int Batches = 32;

    /// <param name="isWhole">Whether the calls are ±1, or probabilities a little nearer to 0.</param>
    public Workload(AttentionShape shape, int batchSize = 64, bool isWhole = true)
    {
        using var cross = new MemoryStream();
        SimulatedCross.Write(cross, Batches * batchSize, seed: 0);
        var doubt = new SeededRandom(0, "doubt");
        var calls = cross.ToArray().Chunk(SimulatedCross.Loci).SelectMany(row => row.Take(shape.Loci));
        float[] values = [.. calls.Select(call => (sbyte)call * (isWhole ? 1 : 1 - (float)(doubt.NextDouble() / 10)))];
        (Shape, BatchSize, Genotypes) = (shape, batchSize, new ArrayGenotypes(values, shape.Loci));
        var trait = new SimulatedTrait(new TraitRecipe(0.3, CoefficientLaw.Gaussian, 0.2, 4, 0), shape.Loci, 30).Measure(Genotypes);
        var scale = Standardisation.Of(trait)!;
        Samples = Samples.Of(trait.Select((value, individual) => (individual, 0, scale.Apply(value))));
        Initial = OptimizerState.Initial(shape.WeightCount, 0.04, seed: 0);
    }

    public static IEnumerable<Workload> OfThePaper =>
        ((AttentionShape[])[new(100, 30, 3), new(300, 30, 3), new(1164, 12, 3)]).Select(shape => new Workload(shape));

    public AttentionShape Shape { get; }

    public string Name => $"{Shape.Loci:N0}, {Shape.Dim}";

    public int BatchSize { get; }

    public ArrayGenotypes Genotypes { get; }

    public Samples Samples { get; }

    public OptimizerState Initial { get; }

    /// <summary>Each call trains on the next batch.</summary>
    public Action Stepper(IAttentionEngine engine, OptimizerState? start = null, double learningRate = 0.001)
    {
        engine.Load(start ?? Initial);
        engine.Stage(Samples);
        var step = 0;
        return () => engine.Train(step++ % Batches * BatchSize, BatchSize, learningRate);
    }

    /// <summary>A high rate on few individuals soon makes the weights large and the attention sharp, as long training does.</summary>
    public OptimizerState Trained()
    {
        using var engine = new FusedEngine(Shape, Genotypes) { Threads = Environment.ProcessorCount };
        var step = Stepper(engine, learningRate: 0.01);
        for (var steps = Math.Max(100, 2e12 / (BatchSize * Shape.OperationsPerSample)); steps > 0; steps--)
        {
            step();
        }

        return engine.Save();
    }
}
