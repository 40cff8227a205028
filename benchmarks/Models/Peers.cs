using System.Diagnostics;
using System.Text.Json;
using GenoPheno.Models;
using GenoPheno.Models.Own;
using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Benchmarks.Models;

/// <param name="Predicted">For the test set, in the phenotype's units.</param>
internal sealed record PeerResult(double ValR2, double TestR2, double CpuSeconds, double[] Predicted);

/// <summary>Runs peers.py on exactly the individuals, loci and split that an experiment had.</summary>
internal static class Peers
{
    public static async Task<Dictionary<string, PeerResult>> Run(Bench bench, ExperimentConfig config, params string[] names)
    {
        using var problem = new Problem(config, bench.Workspace.Datasets);
        var (environment, folder) = (problem.Environments.Single(), Directory.CreateDirectory(Path.Combine(bench.Root, "peers")).FullName);
        var files = new ArrayFiles(folder, usesCsv: false, problem.LocusNames);
        var (train, validation, test) = environment.Split;
        foreach (var (set, individuals) in new[] { ("train", train), ("validation", validation) })
        {
            files.WriteGenotypes($"{set}_x", problem.Genotypes, individuals, () => { });
            files.WriteValues($"{set}_y", problem.Training.ValuesOf(individuals).Targets);
        }

        files.WriteGenotypes("test_x", problem.Genotypes, test, () => { });
        var python = Environment.GetEnvironmentVariable("GENOPHENO_TEST_PYTHON") ?? "python3";
        var script = Path.Combine(Bench.Repository, "benchmarks", "Models", "peers.py");
        var start = new ProcessStartInfo(python, [script, folder, $"{config.Seed}", .. names]) { RedirectStandardOutput = true };
        start.Environment["OMP_NUM_THREADS"] = "1";
        using var process = Process.Start(start)!;
        var output = await process.StandardOutput.ReadToEndAsync();
        await process.WaitForExitAsync();
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException("The peers failed. GENOPHENO_TEST_PYTHON must name a Python with xgboost and torch.");
        }

        PeerResult Scored(JsonElement peer)
        {
            double[] predicted = [.. peer.GetProperty("test").EnumerateArray().Select(value => environment.Scale.Undo(value.GetSingle()))];
            var testR2 = Score.RSquared(Array.ConvertAll(test, individual => environment.Values[individual]), predicted);
            return new PeerResult(peer.GetProperty("val_r2").GetDouble(), testR2, peer.GetProperty("seconds").GetDouble(), predicted);
        }

        return JsonElement.Parse(output).EnumerateObject().ToDictionary(peer => peer.Name, peer => Scored(peer.Value));
    }
}
