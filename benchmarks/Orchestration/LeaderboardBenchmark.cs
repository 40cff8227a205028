using System.Diagnostics;
using GenoPheno.Reports.Leaders;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Benchmarks.Orchestration;

/// <summary>What the leaderboard adds to the report of a large sweep.</summary>
internal static class LeaderboardBenchmark
{
    private const int Experiments = 10_000;

    public static async Task Run()
    {
        using var bench = new Bench();
        await bench.Run("run", bench.Write("sweep.yaml", OverheadBenchmark.Grid(Experiments)));
        var sweep = SweepView.Read(bench.Workspace, "tiny");
        var (clock, cpu) = (Stopwatch.StartNew(), Environment.CpuUsage.TotalTime);

        var rows = new Leaderboard(sweep).Cells().Count();

        Markdown.Header("Rows", "Seconds", "CPU seconds");
        Markdown.Row($"{rows:N0}", $"{clock.Elapsed.TotalSeconds:F1}", $"{(Environment.CpuUsage.TotalTime - cpu).TotalSeconds:F1}");
    }
}
