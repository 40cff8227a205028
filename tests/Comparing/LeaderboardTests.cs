using GenoPheno.Models;
using GenoPheno.Reports;
using GenoPheno.Reports.Leaders;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Workspaces;
using static GenoPheno.Tests.Comparing.Trial;

namespace GenoPheno.Tests.Comparing;

public sealed class LeaderboardTests : IDisposable
{
    private const string Yield = $"name: board\ndata: {{{Data}, environments: yield}}\n";

    private readonly Sandbox _sandbox = new();

    public LeaderboardTests() => Write(_sandbox);

    public void Dispose() => _sandbox.Dispose();

    [Fact]
    public void Folds_are_pooled_seeds_are_averaged_and_gaps_are_to_the_first()
    {
        var sweep = _sandbox.Sweep(Yield + "parameters: {model: [linear, pairwise], folds: 3, seed: [0, 1]}");
        double Pooled(string model, Func<List<(double X, double Y)>, double> score) =>
            sweep
                .Experiments.Where(experiment => experiment.Config.ModelName == model)
                .GroupBy(experiment => experiment.Config.Seed)
                .Average(seed =>
                    score([.. seed.SelectMany(Predictions).Select(row => (Number(row, "observed"), Number(row, "predicted")))])
                );
        static double RSquared(List<(double X, double Y)> pairs) =>
            Score.RSquared([.. pairs.Select(pair => pair.X)], pairs.Select(pair => pair.Y));

        SweepReport.Write(sweep);

        var rows = Sandbox.ReadCsv(sweep.Folder.Leaderboard);
        Assert.StartsWith(
            "environment,model,runs,rank,val_r2,test_r2,test_r2_low,test_r2_high,pearson_r,gap,gap_low,gap_high,train_seconds",
            File.ReadAllText(sweep.Folder.Leaderboard)
        );
        Assert.Equal(
            ["yield pairwise 6 1", "yield linear 6 2"],
            rows.Select(row => $"{row["environment"]} {row["model"]} {row["runs"]} {row["rank"]}")
        );
        Assert.All(rows, row => Assert.Equal(Pooled(row["model"], RSquared), Number(row, "test_r2"), 1e-9));
        Assert.All(rows, row => Assert.Equal(Pooled(row["model"], Score.Pearson), Number(row, "pearson_r"), 1e-9));
        Assert.Equal(Number(rows[1], "test_r2") - Number(rows[0], "test_r2"), Number(rows[1], "gap"), 1e-9);
        Assert.InRange(Number(rows[1], "gap_high"), Number(rows[1], "gap"), 0);
        Assert.Contains("pairwise is the best", File.ReadAllText(sweep.Folder.Report));
        Assert.All(["leaderboard.png", "predicted-vs-observed.png"], name =>
            Assert.True(File.Exists(Path.Combine(sweep.Folder.Figures, name)))
        );
    }

    [Fact]
    public void Leaders_that_are_as_good_as_each_other_are_said_to_be()
    {
        var sweep = _sandbox.Sweep(Yield + "parameters: {model: [linear, kernel], kernel: linear, folds: 5}");

        Assert.Contains("cannot be told apart", Verdict.Of(new Leaderboard(sweep).Tables.Single().Leaders));
    }

    [Fact]
    public void Nobody_is_said_to_lead_where_nothing_was_validated()
    {
        var sweep = _sandbox.Sweep(
            "name: blind\ndata: {individuals: 200, environments: [23, 30]}\n"
                + "parameters: {model: [linear, pairwise], loci: 8, held_out: 23, held_out_size: 0}"
        );

        Assert.StartsWith("There is no validation score", Verdict.Of(new Leaderboard(sweep).Tables.Single().Leaders));
    }

    [Fact]
    public void A_search_is_tested_by_its_own_pick_in_each_fold()
    {
        var sweep = _sandbox.Sweep(
            Yield
                + "parameters: {model: attention, dim: 2, epochs: 3, folds: 3, learning_rate: {log_uniform: [0.001, 0.3]}}\nsearch: {method: tpe, trials: 12}"
        );

        var ranked = new Leaderboard(sweep).Tables.Single();
        var picks = sweep.Experiments.GroupBy(FoldOf).Select(fold => fold.MaxBy(experiment => experiment.ValR2)!.Config.Id);
        Assert.Equal(picks, ranked.Contenders[0].Runs.Select(run => run.Config.Id));
        Assert.Equal("attention learning_rate=searched", ranked.Leaders[0].Name);
        Assert.Equal(ranked.Contenders.OrderBy(contender => contender.Runs.Count < 3), ranked.Contenders);
    }

    [Fact]
    public void Without_its_predictions_a_row_keeps_its_scores_and_has_no_interval()
    {
        var sweep = _sandbox.Sweep(Yield + "parameters: {model: [linear, pairwise]}");
        File.Delete(sweep.Experiments[0].Folder.Predictions);

        var row = new Leaderboard(sweep).Tables.Single().Leaders[1];

        Assert.Equal(
            (new Interval(Scores(sweep.Experiments[0]).TestR2), Scores(sweep.Experiments[0]).PearsonR),
            (row.TestR2, row.PearsonR)
        );
    }

    [Fact]
    public void A_sweep_without_the_new_keys_keeps_its_columns_in_their_places()
    {
        var released = File.ReadLines(Repository.PathOf("tests/Compatibility/format-1/sweeps/stored/results.csv")).First();

        Assert.Equal($"{released},pearson_r\n", ResultsCsv.Lines(_sandbox.Sweep(Yield + "parameters: {model: linear}")).First());
    }

    [Theory]
    [InlineData("parameters: {model: [attention, mlp]}", "model")]
    [InlineData("parameters: {model: mlp, epochs: [60, 200]}", "epochs")]
    [InlineData("cases: [{model: attention, epochs: 5}, {model: multi-attention}]", "model epochs")]
    public void A_models_own_default_is_no_axis(string yaml, string axes) =>
        Assert.Equal(axes, string.Join(' ', _sandbox.Plan(yaml).Axes.Select(axis => axis.Name)));

    [Fact]
    public void A_widened_search_keeps_the_trials_that_still_lie_in_its_space()
    {
        const string Yaml = Yield + "parameters: {model: attention, dim: 2, epochs: 1}\nsearch: {method: tpe, trials: 12}";
        List<ExperimentView> Search(string range, int trials) =>
            [.. _sandbox.Sweep(Yaml, $"learning_rate={{log_uniform: {range}}}", $"trials={trials}").Experiments];
        static List<string> Ids(IEnumerable<ExperimentView> experiments) => [.. experiments.Select(experiment => experiment.Config.Id)];

        var (narrow, wide, again) = (Search("[0.001, 0.01]", 12), Search("[0.0001, 0.1]", 15), Search("[0.0001, 0.1]", 15));
        var shifted = Search("[0.003, 1]", 15);

        Assert.Equal(Ids(narrow), Ids(wide.Take(12)));
        Assert.Equal((15, 15), (wide.Count, shifted.Count));
        Assert.Equal(Ids(wide), Ids(again));
        Assert.Equal(
            Ids(wide.Where(trial => trial.Config.Number(ParameterTable.LearningRate) >= 0.003)),
            Ids(wide).Intersect(Ids(shifted))
        );
    }

    private static double Number(Dictionary<string, string> row, string column) => double.Parse(row[column], null);
}
