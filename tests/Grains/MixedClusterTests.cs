namespace GenoPheno.Tests.Grains;

public class MixedClusterTests(ITestOutputHelper output)
{
    [Fact]
    public async Task A_sweep_ends_within_15_percent_of_a_greedy_schedule_that_knows_every_duration()
    {
        var runs = new List<(int Seed, double Ratio, double Neglect, int Moves)>();
        foreach (var seed in Enumerable.Range(0, 300))
        {
            var cluster = new MixedCluster(seed);
            runs.Add((seed, await cluster.Run() / cluster.GreedySeconds(), cluster.LongestNeglect, cluster.Moves));
        }

        var ratios = runs.Select(run => run.Ratio).Order().ToList();
        output.WriteLine($"Against greedy: {ratios[0]:F3} at best, {ratios[ratios.Count / 2]:F3} in the median, {ratios[^1]:F3} at worst");
        Assert.All(runs, run => Assert.True(run is { Ratio: <= 1.15, Neglect: <= 60 }, $"{run}"));
        Assert.Contains(runs, run => run.Moves > 0);
    }
}
