using GenoPheno.Genetics;
using GenoPheno.Genetics.Simulation;
using GenoPheno.Models;
using GenoPheno.Models.Attention;
using GenoPheno.Models.Attention.Fused;
using GenoPheno.Models.Training;

namespace GenoPheno.Benchmarks.Engines;

/// <summary>Batches of 64 from the simulated cross, with an epistatic trait to learn.</summary>
internal sealed class Workload
{
    public const int BatchSize = 64;

    private const int Batches = 32;

    public Workload(AttentionShape shape)
    {
        using var cross = new MemoryStream();
        SimulatedCross.Write(cross, Batches * BatchSize, seed: 0);
        Values = [.. cross.ToArray().Chunk(SimulatedCross.Loci).SelectMany(row => row.Take(shape.Loci)).Select(call => (float)(sbyte)call)];
        (Shape, Genotypes) = (shape, new ArrayGenotypes(Values, shape.Loci));
        var trait = new SimulatedTrait(new TraitRecipe(0.3, CoefficientLaw.Gaussian, 0.2, 4, 0), shape.Loci, 30).Measure(Genotypes);
        var scale = Standardisation.Of(trait)!;
        Samples = Samples.Of(trait.Select((value, individual) => (individual, 0, scale.Apply(value))));
        Initial = OptimizerState.Initial(shape.WeightCount, 0.04, seed: 0);
    }

    public static IEnumerable<Workload> OfThePaper =>
        ((AttentionShape[])[new(100, 30, 3), new(300, 30, 3), new(1164, 12, 3)]).Select(shape => new Workload(shape));

    public AttentionShape Shape { get; }

    public string Name => $"{Shape.Loci:N0}, {Shape.Dim}";

    /// <summary>[individuals, loci]</summary>
    public float[] Values { get; }

    public ArrayGenotypes Genotypes { get; }

    public Samples Samples { get; }

    public OptimizerState Initial { get; }

    /// <summary>Calls <paramref name="train"/> with the start of one batch after another.</summary>
    public static Action Cycle(Action<int> train)
    {
        var step = 0;
        return () => train(step++ % Batches * BatchSize);
    }

    public Action Stepper(IAttentionEngine engine, OptimizerState? start = null, double learningRate = 0.001)
    {
        engine.Load(start ?? Initial);
        engine.Stage(Samples);
        return Cycle(first => engine.Train(first, BatchSize, learningRate));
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
