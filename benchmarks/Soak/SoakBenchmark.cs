using System.Diagnostics;
using System.Text.RegularExpressions;
using GenoPheno.Genetics;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Benchmarks.Soak;

/// <summary>
/// Runs grids and searches side by side under random faults, and audits each as it ends. SOAK_SEED and SOAK_FAULTS vary it.
/// </summary>
internal sealed partial class SoakBenchmark(SoakCluster cluster, Audit audit)
{
    /// <summary>Garbage collection and the number of live grains make sizes wander; a leak makes them climb.</summary>
    private const double MostGrowth = 1.5;

    private static readonly TimeSpan LongestAfterFaults = TimeSpan.FromMinutes(10);

    private readonly List<(long Silo, long Redis)> _sizes = [];
    private int _sweeps;
    private int _retries;

    public static async Task Run()
    {
        static int Setting(string name, int otherwise) =>
            int.TryParse(Environment.GetEnvironmentVariable(name), out var value) ? value : otherwise;
        var (seed, cluster) = (Setting("SOAK_SEED", 1), new SoakCluster());
        try
        {
            using var audit = new Audit(cluster);
            await cluster.Start();
            await new SoakBenchmark(cluster, audit).Soak(seed, Setting("SOAK_FAULTS", 200));
        }
        catch (Exception error)
        {
            throw new InvalidOperationException(
                $"The soak failed with SOAK_SEED={seed}; its logs are in {cluster.Root}. {error.Message}",
                error
            );
        }
        finally
        {
            await cluster.DisposeAsync();
        }

        Directory.Delete(cluster.Root, recursive: true);
    }

    private static string Grid(int round) =>
        $$"""
            data: {individuals: 2000}
            parameters: {loci: 30, seed: [{{2 * round}}, {{(2 * round) + 1}}], epsilon: [0.3, 0.7]}
            cases: [{model: [linear, pairwise]}, {model: attention, dim: 15, epochs: 60}]
            analyses: [effects]
            """;

    private static string Search(int round) =>
        $$$"""
            data: {individuals: 2000}
            parameters: {loci: 30, seed: {{{round}}}, dim: 15, epochs: 60, learning_rate: {log_uniform: [0.0003, 0.01]}}
            search: {method: tpe, trials: 14, stop_early: asha, first_rung: 6}
            """;

    [GeneratedRegex(@".*\) failed: (?!.*disk is full).*")]
    private static partial Regex FailureOnAnotherGround();

    [GeneratedRegex(@"used_memory_dataset:(\d+)")]
    private static partial Regex RedisBytes();

    private async Task Soak(int seed, int count)
    {
        var clock = Stopwatch.StartNew();
        var faults = Sabotage(new Saboteur(cluster, seed), count);
        List<Task> users = [Submit("grid", Grid, faults), Submit("search", Search, faults)];
        for (var sinceFaults = new Stopwatch(); !users.TrueForAll(user => user.IsCompleted); await Task.Delay(1000))
        {
            await (users.Append(faults).FirstOrDefault(task => task.IsFaulted) ?? Task.CompletedTask);
            audit.WatchResults();
            (faults.IsCompleted ? sinceFaults.Start : (Action)sinceFaults.Reset)();
            Audit.Require(sinceFaults.Elapsed < LongestAfterFaults, "a sweep did not end, though the faults had");
        }

        await Task.WhenAll(users);
        Markdown.Header([.. Enum.GetNames<Fault>()]);
        Markdown.Row([.. Enum.GetValues<Fault>().Select(fault => $"{faults.Result.Count(done => done == fault)}")]);
        Markdown.Header("Minutes", "Sweeps", "Experiments", "Epochs", "Commands repeated");
        Markdown.Row($"{clock.Elapsed.TotalMinutes:F0}", $"{_sweeps}", $"{audit.Epochs.Count}", $"{audit.Epochs.Sum():N0}", $"{_retries}");
        var quarters = _sizes
            .Chunk((_sizes.Count + 3) / 4)
            .Select(some => (Silo: some.Max(size => size.Silo), Redis: some.Max(size => size.Redis)))
            .ToList();
        Markdown.Header("Quarter of the faults", "Most memory of the silo that was never killed", "Most data in Redis");
        quarters
            .Index()
            .ToList()
            .ForEach(row => Markdown.Row($"{row.Index + 1}", Wording.Bytes(row.Item.Silo), $"{row.Item.Redis / 1000:N0} kB"));
        Audit.Require(quarters[^1].Silo <= MostGrowth * quarters.SkipLast(2).Max(size => size.Silo), "the silo's memory grows");
        Audit.Require(quarters[^1].Redis <= MostGrowth * quarters.SkipLast(2).Max(size => size.Redis), "Redis grows");
    }

    private async Task<List<Fault>> Sabotage(Saboteur saboteur, int count)
    {
        var faults = new List<Fault>();
        while (faults.Count < count)
        {
            faults.Add(await saboteur.Strike());
            var redis = RedisBytes().Match(await cluster.AskRedis("info", "memory"));
            _sizes.Add((Bench.OwnMemory(cluster.SiloProcess(0) ?? 0), redis.Success ? long.Parse(redis.Groups[1].Value, null) : 0));
        }

        await saboteur.Mended;
        return faults;
    }

    /// <summary>
    /// Does as a user would: repeats a command that could not reach the cluster, and retries what a full disk has failed.
    /// </summary>
    private async Task Submit(string kind, Func<int, string> yaml, Task faults)
    {
        for (var round = 0; !faults.IsCompleted; round++)
        {
            var (name, isStored) = ($"{kind}{round}", false);
            await File.WriteAllTextAsync(Path.Combine(cluster.Root, $"{name}.yaml"), yaml(round));
            while (await (isStored ? cluster.Client("retry", name) : cluster.Client("run", $"{name}.yaml")) is (not 0, var text))
            {
                await File.AppendAllTextAsync(Path.Combine(cluster.Root, $"{name}.log"), $"{DateTime.UtcNow:O}\n{text}\n");
                var failure = FailureOnAnotherGround().Match(text);
                Audit.Require(!failure.Success, $"in {name}, {failure.Value}");
                Audit.Require(!text.Contains("Unhandled exception", StringComparison.Ordinal), $"the client of {name} crashed");
                Interlocked.Increment(ref _retries);
                isStored = new Workspace(cluster.Disk).Sweep(name).Exists;
                await Task.Delay(2000);
            }

            await Task.Run(() => audit.Check(name));
            Interlocked.Increment(ref _sweeps);
        }
    }
}
