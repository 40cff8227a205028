using GenoPheno.Models;
using GenoPheno.Models.Own;
using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Benchmarks.Models;

/// <param name="Predicted">For the test set, in the phenotype's units.</param>
internal sealed record PeerResult(double TestR2, double CpuSeconds, double[] Predicted);

/// <summary>peers.py, which fits exactly the individuals, loci and split that an experiment had.</summary>
internal sealed class Peers(Bench bench) : IDisposable
{
    private readonly Python _python = new("Models/peers.py", bench.Root);

    public PeerResult Fit(string peer, ExperimentConfig config)
    {
        using var problem = new Problem(config, bench.Workspace.Datasets);
        var (environment, files) = (problem.Environments.Single(), new ArrayFiles(bench.Root, usesCsv: false, problem.LocusNames));
        var (train, validation, test) = environment.Split;
        foreach (var (set, individuals) in new[] { ("train", train), ("validation", validation) })
        {
            files.WriteGenotypes($"{set}_x", problem.Genotypes, individuals, () => { });
            files.WriteValues($"{set}_y", problem.Training.ValuesOf(individuals).Targets);
        }

        files.WriteGenotypes("test_x", problem.Genotypes, test, () => { });
        var answer = _python.Ask($"{peer} {config.Seed}");
        double[] predicted = [.. answer.GetProperty("test").EnumerateArray().Select(value => environment.Scale.Undo(value.GetSingle()))];
        var testR2 = Score.RSquared(Array.ConvertAll(test, individual => environment.Values[individual]), predicted);
        return new PeerResult(testR2, answer.GetProperty("seconds").GetDouble(), predicted);
    }

    public void Dispose() => _python.Dispose();
}
