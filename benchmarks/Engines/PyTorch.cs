using GenoPheno.Models.Attention.Fused;
using GenoPheno.Models.Own;

namespace GenoPheno.Benchmarks.Engines;

/// <summary>attention.py on a workload's data and initial weights. A form whose first loss is not the engine's is refused.</summary>
internal sealed class PyTorch : IDisposable
{
    private readonly Bench _bench = new();
    private readonly Python _python;
    private readonly double _firstLoss;

    public PyTorch(Workload workload)
    {
        var files = new ArrayFiles(_bench.Root, usesCsv: false, []);
        files.WriteGenotypes("genotypes", workload.Genotypes, workload.Samples.Individuals, () => { });
        files.WriteValues("targets", workload.Samples.Targets);
        files.WriteValues("weights", workload.Initial.Weights);
        var shape = workload.Shape;
        _python = new Python("Engines/attention.py", _bench.Root, $"{shape.Loci}", $"{shape.Dim}", $"{workload.BatchSize}");

        using var engine = new FusedEngine(shape, workload.Genotypes);
        workload.Stepper(engine)();
        _firstLoss = engine.TakeSquaredError() / workload.BatchSize;
    }

    public static string[] Forms { get; } = ["explicit-eager", "explicit-compiled", "fused-eager", "fused-compiled"];

    public Rival Train(string form) => round =>
    {
        var answer = _python.Ask($"{form} {round.TotalSeconds}");
        return Math.Abs((answer.GetProperty("first_loss").GetDouble() / _firstLoss) - 1) < 1e-5
            ? answer.GetProperty("rate").GetDouble()
            : throw new InvalidOperationException($"PyTorch's {form} is another model: {answer}, against a loss of {_firstLoss}.");
    };

    public void Dispose()
    {
        _python.Dispose();
        _bench.Dispose();
    }
}
