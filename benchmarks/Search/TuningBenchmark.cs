using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Benchmarks.Search;

/// <summary>
/// A full grid against TPE with early stopping over the same ranges, each in a workspace of its own, on a simulated trait.
/// </summary>
internal static class TuningBenchmark
{
    private const string Common = "name: tuning\ndata: {individuals: 4000}\nparameters:\n  loci: 30\n  epochs: 100\n";
    private const string Grid = Common + "  dim: [4, 8, 15, 30]\n  learning_rate: [3e-4, 1e-3, 4e-3, 2e-2]\n  init_std: [0.01, 0.04, 0.2]";
    private const string Search =
        Common
        + """
              dim: {log_uniform: [4, 30]}
              learning_rate: {log_uniform: [3e-4, 2e-2]}
              init_std: {log_uniform: [0.01, 0.2]}
            search: {method: tpe, trials: 24, stop_early: asha}
            """;

    public static async Task Run()
    {
        Markdown.Header("Seed", "Grid's best", "Search's best", "Difference", "Search's share of the epochs");
        for (var seed = 0; seed < 4; seed++)
        {
            var (grid, search) = (await Tune(Grid, seed), await Tune(Search, seed));
            Markdown.Row(
                $"{seed}",
                $"{grid.Best:F4}",
                $"{search.Best:F4}",
                $"{search.Best - grid.Best:+0.0000;-0.0000}",
                $"{100.0 * search.Epochs / grid.Epochs:F0}%"
            );
        }
    }

    private static async Task<(double Best, int Epochs)> Tune(string yaml, int seed)
    {
        using var bench = new Bench();
        await bench.Run("run", bench.Write("sweep.yaml", yaml), "--set", $"seed={seed}");
        var trials = SweepView.Read(bench.Workspace, "tuning").Experiments;
        return (trials.Max(trial => trial.Result?.ValR2)!.Value, trials.Sum(trial => trial.Folder.ReadMetrics().Count));
    }
}
