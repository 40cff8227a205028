using GenoPheno.Benchmarks.Data;
using GenoPheno.Benchmarks.Engines;
using GenoPheno.Benchmarks.Models;
using GenoPheno.Benchmarks.Orchestration;
using GenoPheno.Benchmarks.Search;
using GenoPheno.Benchmarks.Soak;

var benchmarks = new Dictionary<string, Func<Task>>
{
    ["engines"] = () => Task.Run(EngineBenchmark.Run),
    ["release"] = () => Task.Run(ReleaseBenchmark.Run),
    ["step"] = () => Task.Run(EngineBenchmark.RunEmptyStep),
    ["cores"] = CoreBenchmark.Run,
    [CoreBenchmark.Probe] = () => Task.Run(CoreBenchmark.PrintSpeeds),
    ["memory"] = MemoryBenchmark.Run,
    ["compare"] = GenoPheno.Benchmarks.Models.CompareBenchmark.Run,
    ["leaderboard"] = LeaderboardBenchmark.Run,
    ["overhead"] = OverheadBenchmark.Run,
    ["large"] = OverheadBenchmark.RunLarge,
    ["planning"] = PlanningBenchmark.Run,
    ["slots"] = SlotBenchmark.Run,
    ["soak"] = SoakBenchmark.Run,
    ["sparse"] = () => Task.Run(SparseBenchmark.Run),
    ["rivals"] = RivalsBenchmark.Run,
    ["sync"] = SyncBenchmark.Run,
    ["text"] = TextBenchmark.Run,
    ["panel"] = PanelBenchmark.Run,
    ["samplers"] = () => Task.Run(SamplerBenchmark.Run),
    ["tuning"] = TuningBenchmark.Run,
};

if (args is not [var name] || !benchmarks.TryGetValue(name, out var run))
{
    Console.Error.WriteLine($"Name one benchmark: {string.Join(", ", benchmarks.Keys)}");
    return 2;
}

await run();
return 0;
