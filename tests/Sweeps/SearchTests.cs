using CsCheck;
using GenoPheno.Genetics;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Search;

namespace GenoPheno.Tests.Sweeps;

public sealed class SearchTests : IDisposable
{
    private const string Small = "data: {individuals: 200}\nparameters: {loci: 8, dim: 4, epochs: 3}";

    private readonly Sandbox _sandbox = new();

    public void Dispose() => _sandbox.Dispose();

    [Fact]
    public void Each_setting_of_the_data_and_each_model_gets_a_search_of_its_own()
    {
        var plan = _sandbox.Plan(
            """
            parameters: {model: [linear, attention], seed: [0, 1], dim: {uniform: [2, 40]}, weight_decay: {uniform: [0, 1]}, layers: [1, 2]}
            search: {method: random, trials: 20}
            """
        );

        Assert.Equal([1, 1, 20, 20], plan.Experiments.CountBy(experiment => experiment.Contest).Select(contest => contest.Value));
        Assert.All(plan.Experiments.Skip(2), trial =>
            Assert.True(
                double.IsInteger(trial.Number(GenoPheno.Models.Attention.AttentionParameters.Dim))
                    && trial.Number(ParameterTable.WeightDecay) is > 0 and < 1
            )
        );
    }

    [Theory]
    [InlineData(
        "parameters: {weight_decay: {log_uniform: [0, 1]}}\nsearch: {method: tpe, trials: 5}",
        "1:42: the log range of weight_decay must lie above 0"
    )]
    [InlineData("parameters: {epsilon: {uniform: [0, 1]}}\nsearch: {method: tpe, trials: 5}", "1:14: epsilon defines the data")]
    [InlineData("parameters: {dim: {uniform: [9, 2]}}\nsearch: {method: tpe, trials: 5}", "from a smaller number to a larger one")]
    [InlineData("parameters: {dim: {uniform: [2, 9]}}", "needs a search")]
    [InlineData("search: {method: tpe}", "needs trials")]
    [InlineData("search: {first_rung: 5}", "need 'stop_early: asha'")]
    public void A_faulty_search_is_refused(string yaml, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => _sandbox.Plan(yaml)).Message);

    [Fact]
    public void Tpe_uses_up_a_space_without_repeating_a_point_even_while_trials_run() =>
        Gen.Select(Gen.Int[2, 6], Gen.Long)
            .Check(20, drawn =>
            {
                var (high, seed) = drawn;
                var sampler = new Sampler(
                    [
                        new("dim", [], 1, high, IsLog: seed % 2 == 0, IsInteger: true),
                        new("schedule", ["constant", "cosine"]),
                        new("layers", [1, 2]),
                    ],
                    seed
                );
                var (observations, random) = (new List<Observation>(), new SeededRandom(seed, "scores"));
                while (sampler.Tpe(observations) is { } point)
                {
                    observations.Add(new Observation(point, random.Next(3) == 0 ? double.NaN : random.NextDouble()));
                    Assert.Distinct(observations.Select(observation => string.Join(' ', observation.Point)));
                }

                Assert.Equal(4 * high, observations.Count);
            });

    [Fact]
    public void Tpe_draws_near_the_best_and_away_from_NaN()
    {
        var sampler = new Sampler([new("x", [], 0, 1)], seed: 0);
        var observations = sampler
            .Random(30)
            .ConvertAll(point => new Observation(point, point[0].Number > 0.6 ? double.NaN : -Math.Abs(point[0].Number!.Value - 0.3)));

        Assert.InRange(sampler.Tpe(observations)![0].Number!.Value, 0.15, 0.45);
    }

    [Fact]
    public void Halving_finishes_the_best_in_any_order_and_never_promotes_NaN() =>
        Gen.Select(Gen.Int[1, 40], Gen.Long)
            .Check(100, drawn =>
            {
                const int Epochs = 30;
                var (random, halving) = (new SeededRandom(drawn.Item2, "order"), new SuccessiveHalving(new HalvingRule(FirstRung: 2)));
                var scores = Enumerable
                    .Range(0, drawn.Item1)
                    .ToDictionary(index => $"{index}", index => index % 5 == 1 ? double.NaN : random.NextDouble());
                var (waiting, trained) = (scores.Keys.ToList(), new Dictionary<string, int>());
                waiting.ForEach(id => halving.Record(id, []));
                while (waiting.Count > 0)
                {
                    var id = waiting[random.Next(waiting.Count)];
                    waiting.Remove(id);
                    trained[id] = (int)Math.Min(halving.PauseAt(id), Epochs);
                    halving.Record(id, [.. Enumerable.Repeat(scores[id], trained[id])], hasFinished: trained[id] == Epochs);
                    waiting.AddRange(halving.Promote(moreWillEnter: false));
                }

                Assert.Equal(Epochs, trained[scores.MaxBy(score => score.Value).Key]);
                Assert.All(scores.Where(score => double.IsNaN(score.Value)), score => Assert.Equal(2, trained[score.Key]));
                Assert.InRange(trained.Values.Sum(), Epochs, Epochs * (3 + (scores.Count / 2)));
            });

    [Theory]
    [InlineData("weight_decay=0.5", true)]
    [InlineData("schedule=cosine", false)]
    public void More_epochs_give_exactly_the_result_of_training_that_long_from_the_start(string setting, bool continues)
    {
        using var fresh = new Sandbox();
        var (plain, brief, longer) = (
            _sandbox.Plan(Small).Experiments[0],
            _sandbox.Plan(Small, setting).Experiments[0],
            _sandbox.Plan(Small, setting, "epochs=7").Experiments[0]
        );
        Assert.NotEqual(_sandbox.Train(plain).ValR2, _sandbox.Train(brief).ValR2);

        _sandbox.Train(longer);

        fresh.Train(longer);
        var (continued, whole) = (_sandbox.Workspace.Experiment(longer.Id), fresh.Workspace.Experiment(longer.Id));
        Assert.Equal(File.ReadAllBytes(whole.Model), File.ReadAllBytes(continued.Model));
        Assert.Equal(whole.ReadMetrics().Select(epoch => epoch.TrainLoss), continued.ReadMetrics().Select(epoch => epoch.TrainLoss));
        Assert.Equal(
            continues,
            File.ReadAllText(continued.Log)
                .Contains($"continuing from the checkpoint of {brief.Id}, after 3 epochs", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Defaults_that_were_added_leave_ids_alone() =>
        Assert.Equal(
            "bab5e8f02cb57c25",
            _sandbox
                .Plan(
                    "data: {individuals: 3000}\nparameters: {loci: 40, dim: 15, learning_rate: 0.004, schedule: constant, weight_decay: 0}"
                )
                .Experiments[0]
                .Id
        );
}
