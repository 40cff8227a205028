using GenoPheno.Genetics;
using GenoPheno.Models;
using GenoPheno.Models.Boosted;
using GenoPheno.Models.Storage;

namespace GenoPheno.Tests.Rivals;

[Collection(LightGbm)]
public class BoostedTests
{
    /// <summary>LightGBM has one number of threads for the whole process, so its fits take turns, as they do in a worker.</summary>
    public const string LightGbm = nameof(LightGbm);

    private static readonly BoostedDefinition Boosted = new();

    [Fact]
    public void The_trees_as_read_predict_what_LightGBM_does_on_dosages()
    {
        var (calls, data) = Panel.Draw(600, 5, Panel.Epistatic, call: random => (float)Math.Round((2 * random.NextDouble()) - 1, 3));
        var (validation, cuts) = (data.ValuesOf(data.Validation), Cuts.Of(data.Genotypes, data.Train, () => { }));
        var options = new BoostingOptions(MostTrees: 40, Leaves: 12, Shrinkage: 0.2, calls[0].Length, Seed: 0);
        using var booster = new Booster(data.Genotypes, cuts, options.ToParameters(data.Train.Length, threads: 1));
        booster.Start(data.ValuesOf(data.Train), validation, () => { });
        for (var tree = 0; tree < 40; tree++)
        {
            booster.Grow();
        }

        using var predictor = TreeText.Read(booster.Save(40), cuts).ApplyTo(data.Genotypes);

        Panel.AssertClose(booster.PredictValidation(), predictor.Predict(validation), 1e-6);
    }

    [Fact]
    public void An_unseen_call_goes_with_the_nearer_allele()
    {
        using var fit = Boosted.Fit(Panel.Draw(200, 1, calls => calls[0], noise: 0).For(Boosted));
        using var predictor = fit.Model.ApplyTo(new ArrayGenotypes([-0.9f, -0.1f, 0.1f], 1));

        Assert.Equal([-1, -1, 1], predictor.Predict(Samples.In(0, [0, 1, 2])).Select(value => Math.Round(value, 2)));
    }

    [Fact]
    public void Validation_keeps_few_trees_of_noise_and_no_more_than_are_allowed_of_a_signal()
    {
        using var noise = Boosted.Fit(Panel.Draw(400, 10, _ => 0, noise: 1).For(Boosted));
        using var signal = Boosted.Fit(Panel.Draw(400, 10, Panel.Epistatic).For(Boosted, ("trees", 7)));

        Assert.InRange((int)noise.Chosen!["chosen_trees"], 1, 10);
        Assert.Equal(7, signal.Chosen!["chosen_trees"]);
    }

    [Theory]
    [InlineData("shrinkage: 1.5", "it must be at most 1")]
    [InlineData("trees: 1000000, leaves: 100", "trees × leaves may be at most")]
    public void Settings_that_cannot_work_are_refused_in_the_plan(string settings, string reason)
    {
        using var sandbox = new Sandbox();
        var yaml = $"name: trees\ndata: {{individuals: 300}}\nparameters: {{model: boosted, {settings}}}";

        Assert.Contains(reason, Assert.Throws<InputException>(() => sandbox.Plan(yaml)).Message);
    }

    [Fact]
    public void It_uses_the_builds_own_libgomp()
    {
        Requires.Linux();
        Boosted.Fit(Panel.Draw(50, 4, Panel.Epistatic).For(Boosted)).Dispose();

        var loaded = File.ReadLines("/proc/self/maps").Where(line => line.Contains("libgomp", StringComparison.Ordinal)).ToList();

        Assert.NotEmpty(loaded);
        Assert.All(loaded, line => Assert.Contains(AppContext.BaseDirectory, line));
    }

    [Theory]
    [InlineData(0, 3)]
    [InlineData(2, 0)]
    [InlineData(3, 9)]
    public void A_file_whose_split_has_no_such_locus_or_leads_back_or_nowhere_is_refused(int field, float value)
    {
        var tensors = new Forest([0], [new Node(2, 0, 1, 2), Node.Leaf(-1, 1), Node.Leaf(1, 2)]).ToTensors().ToList();
        var file = new Safetensors(tensors, new Dictionary<string, string>());
        Assert.Equal(3, Forest.FromTensors(3, file).Nodes.Length);

        file["nodes"][field] = value;

        Assert.Throws<InvalidDataException>(() => Forest.FromTensors(3, file));
    }
}
