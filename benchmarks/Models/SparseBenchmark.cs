using GenoPheno.Genetics;
using GenoPheno.Genetics.Simulation;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Planning;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Benchmarks.Models;

/// <summary>`sparse` at its defaults, on one thread of this process, seed by seed. Times include loading and scoring.</summary>
internal sealed class SparseBenchmark(Bench bench) : IPlanningLog
{
    private const int Loci = 100;

    public static void Run()
    {
        using var bench = new Bench();
        var benchmark = new SparseBenchmark(bench);
        benchmark.Epistatic();
        benchmark.WithoutInteractions();
        benchmark.Real();
    }

    void IPlanningLog.Progress(string message) { }

    void IPlanningLog.Warn(string message) { }

    private static string Sweep(string data, string parameters) => $"data: {{{data}}}\nparameters: {{seed: [0, 1, 2], {parameters}}}";

    private static string Each<T>(IEnumerable<T> seeds, Func<T, string> cell) => string.Join(", ", seeds.Select(cell));

    private static string Scores(List<Trained> seeds) => Each(seeds, run => $"{run.TestR2:F4}");

    /// <summary>`plan`'s figure. The least of several, since a busy machine would flatter the comparison.</summary>
    private static double Estimate(ExperimentConfig config) => Enumerable.Range(0, 10).Min(_ => new CpuTime().Seconds([new Job(config)]));

    private void Epistatic()
    {
        Markdown.Header("Trait", "Test R²", "True sets found", "Others", "CPU, s", "Planned, s", "Attention, s", "Share");
        var blurred = $"genotypes: {WriteCross("blurred.csv", 30_000, isBlurred: true)}, phenotypes: simulated";
        (string Name, string Data, string Parameters)[] traits =
        [
            ("L = 100, `first`", "", "loci: 100, pick: first"),
            ("L = 100, `random`", "", "loci: 100, pick: random"),
            ("L = 300, `random`", "", "loci: 300, pick: random"),
            ("L = 100, probabilities, 21,675 to train", blurred, "loci: 100"),
        ];
        foreach (var (name, data, parameters) in traits)
        {
            var runs = Train(Sweep(data, $"model: sparse, {parameters}"));
            var attention = Estimate(Plan(Sweep(data, $"model: attention, dim: 30, epochs: 150, {parameters}"))[0]);
            Markdown.Row(
                name,
                Scores(runs),
                Each(runs, run => $"{run.TrueSets}"),
                Each(runs, run => $"{run.Interactions - run.TrueSets}"),
                Each(runs, run => $"{run.Seconds:F0}"),
                $"{Estimate(runs[0].Config):F0}",
                $"{attention:N0}",
                $"1/{attention / runs.Max(run => run.Seconds):F0}"
            );
        }
    }

    private void WithoutInteractions()
    {
        Markdown.Header("Trait", "`linear`", "`sparse`", "Interactions reported");
        var noise = WriteCross("noise.csv", 100_000, isBlurred: false);
        (string Name, string Data, string Parameters)[] traits =
        [
            ("Additive", "", "epsilon: 1"),
            ("Additive, 1,000 to train", "", "epsilon: 1, train_size: 1000"),
            ("Noise", $"genotypes: {noise}, phenotypes: {noise}, environments: [noise]", "loci: all"),
            ("Noise, 1,000 to train", $"genotypes: {noise}, phenotypes: {noise}, environments: [noise]", "train_size: 1000"),
        ];
        foreach (var (name, data, parameters) in traits)
        {
            var (linear, sparse) = (Train(Sweep(data, $"model: linear, {parameters}")), Train(Sweep(data, $"model: sparse, {parameters}")));
            Markdown.Row(name, Scores(linear), Scores(sparse), Each(sparse, run => $"{run.Interactions}"));
        }
    }

    private void Real()
    {
        Markdown.Header("Data", "`linear`", "`sparse`", "Interactions reported", "CPU, s");
        foreach (var data in RealData.All.Where(data => data.Name is "Lithium" or "Poelwijk" or "Bloom"))
        {
            var linear = Train(data.Sweep("real", "model: linear")).ToLookup(run => run.Config.Environments[0]);
            foreach (var trait in Train(data.Sweep("real", "model: sparse")).GroupBy(run => run.Config.Environments[0]))
            {
                Markdown.Row(
                    linear.Count > 1 ? $"{data.Name}, {trait.Key}" : data.Name,
                    $"{linear[trait.Key].Average(run => run.TestR2):F3}",
                    $"{trait.Average(run => run.TestR2):F3}",
                    Each(trait, run => $"{run.Interactions}"),
                    $"{trait.Average(run => run.Seconds):F1}"
                );
            }
        }
    }

    /// <summary>Evenly spaced loci of the simulated cross, and a trait of pure noise.</summary>
    /// <param name="isBlurred">Whether calls are probabilities, as from sequencing at low coverage.</param>
    private string WriteCross(string name, int individuals, bool isBlurred)
    {
        using var cross = new MemoryStream();
        SimulatedCross.Write(cross, individuals, seed: 0);
        var random = new SeededRandom(0, "benchmark");
        string Call(byte call) => $"{Math.Abs((call == 1 ? 1 : 0) - (isBlurred ? Math.Pow(random.NextDouble(), 6) / 2 : 0)):0.###}";
        string Line(string id, IEnumerable<string> calls, string trait) =>
            string.Join(',', isBlurred ? [id, .. calls] : (string[])[id, .. calls, trait]);

        var loci = Enumerable.Range(0, Loci).Select(locus => locus * SimulatedCross.Loci / Loci).ToList();
        var rows = cross.ToArray().Chunk(SimulatedCross.Loci).Select((row, id) =>
            Line($"s{id}", loci.Select(locus => Call(row[locus])), $"{random.NextGaussian():F5}")
        );
        var header = Line("id", loci.Select(locus => SimulatedCross.LocusNames[locus]), "noise");
        return bench.Write(name, string.Join('\n', rows.Prepend(header)));
    }

    private IReadOnlyList<ExperimentConfig> Plan(string yaml) =>
        SweepPlanner.Plan(SweepFileReader.Parse(yaml, "sparse.yaml", bench.Root, []), bench.Workspace, this).Experiments;

    private List<Trained> Train(string yaml) => [.. Plan(yaml).Select(Train)];

    private Trained Train(ExperimentConfig config)
    {
        var started = Environment.CpuUsage.TotalTime;
        var runner = new ExperimentRunner(bench.Workspace.Create(), TimeProvider.System, _ => { });
        runner.Run(new ExperimentJob(config, 1), CancellationToken.None);
        return new Trained(config, bench.Workspace.Experiment(config.Id), (Environment.CpuUsage.TotalTime - started).TotalSeconds);
    }

    private sealed record Trained(ExperimentConfig Config, ExperimentFolder Folder, double Seconds)
    {
        public double TestR2 => Folder.ReadResult()!.Environments[0].TestR2;

        public int Interactions => File.ReadLines(InteractionTables.FoundIn(Folder)).Skip(1).Count();

        /// <summary>The last column is the true effect.</summary>
        public int TrueSets =>
            File.ReadLines(InteractionTables.FoundIn(Folder)).Skip(1).Count(line => !line.EndsWith(",0", StringComparison.Ordinal));
    }
}
