using GenoPheno.Models;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Benchmarks.Models;

/// <summary>The models at their defaults on real data, against XGBoost, an MLP in PyTorch and GBLUP in NumPy on the same splits.</summary>
internal static class RivalsBenchmark
{
    private static readonly string[] Ours = ["linear", "sparse", "kernel", "boosted", "mlp", "ensemble"];
    private static readonly string[] Theirs = ["XGBoost", "PyTorch"];
    private static readonly string[] Timed = ["kernel", "boosted", "mlp"];

    public static async Task Run()
    {
        var runs = new List<Measurement>();
        foreach (var data in RealData.All.Where(data => data.IsPresent))
        {
            await Console.Error.WriteLineAsync(data.Name);
            runs.AddRange(await Measure(data));
        }

        Print("Test R²", runs, run => run.TestR2, "F4");
        Print("CPU seconds", runs, run => run.CpuSeconds, "F2");
        if (RealData.Bloom.IsPresent)
        {
            await CompareWithGblup();
        }
    }

    private static async Task<List<Measurement>> Measure(RealData data)
    {
        using var bench = new Bench();
        var yaml = data.Sweep("rivals", $"model: [{string.Join(", ", Ours)}]");

        // These train here, where their CPU time can be read. The sweep finds them finished, and runs the rest.
        var timed = bench.Plan(yaml).Experiments.Where(config => Timed.Contains(config.Definition.Name));
        var seconds = timed.ToDictionary(config => config.Id, bench.Train);
        await bench.Run("run", bench.Write("sweep.yaml", yaml), "--gpus", "none");

        using var peers = new Peers(bench);
        var runs = new List<Measurement>();
        foreach (var (config, result) in SweepView.Read(bench.Workspace, "rivals").Experiments.Select(each => (each.Config, each.Result!)))
        {
            var (trait, model) = (data == RealData.Bloom ? $"Bloom, {config.Environments[0]}" : data.Name, config.Definition.Name);
            double? cpu = seconds.TryGetValue(config.Id, out var measured) ? measured : null;
            runs.Add(new Measurement(trait, $"`{model}`", result.Environments[0].TestR2, cpu));
            foreach (var peer in model == Ours[0] ? Theirs : [])
            {
                var theirs = peers.Fit(peer, config);
                runs.Add(new Measurement(trait, peer, theirs.TestR2, theirs.CpuSeconds));
            }
        }

        return runs;
    }

    private static async Task CompareWithGblup()
    {
        using var bench = new Bench();
        await bench.Run("run", bench.Write("sweep.yaml", RealData.Bloom.Sweep("gblup", "model: kernel, kernel: linear")), "--gpus", "none");
        using var peers = new Peers(bench);
        Markdown.Header("Bloom", "Lowest r with GBLUP's predictions", "Test R²", "GBLUP's");
        foreach (var trait in SweepView.Read(bench.Workspace, "gblup").Experiments.GroupBy(each => each.Config.Environments[0]))
        {
            var seeds = new List<(double R, double Ours, double Theirs)>();
            foreach (var experiment in trait)
            {
                var gblup = peers.Fit("GBLUP", experiment.Config);
                var rows = File.ReadLines(experiment.Folder.Predictions).Skip(1);
                var predicted = rows.Select(line => double.Parse(line.Split(',')[^1], null));
                seeds.Add((Score.Pearson(predicted.Zip(gblup.Predicted)), experiment.Result!.Environments[0].TestR2, gblup.TestR2));
            }

            var (ours, theirs) = (seeds.Average(seed => seed.Ours), seeds.Average(seed => seed.Theirs));
            Markdown.Row(trait.Key, $"{seeds.Min(seed => seed.R):F5}", $"{ours:F3}", $"{theirs:F3}");
        }
    }

    /// <summary>Means over the seeds, and then over the rows.</summary>
    private static void Print(string what, List<Measurement> runs, Func<Measurement, double?> figure, string format)
    {
        string[] models = [.. runs.Where(run => figure(run) is not null).Select(run => run.Model).Distinct().OrderBy(Theirs.Contains)];
        string Mean(IEnumerable<Measurement> some) => some.Average(figure)!.Value.ToString(format, null);
        void Row(string name, IEnumerable<Measurement> some) =>
            Markdown.Row([name, .. models.Select(model => Mean(some.Where(run => run.Model == model)))]);
        Markdown.Header([what, .. models]);
        runs.GroupBy(run => run.Trait).ToList().ForEach(trait => Row(trait.Key, trait));
        Row("Mean", runs);
    }

    private sealed record Measurement(string Trait, string Model, double TestR2, double? CpuSeconds);
}
