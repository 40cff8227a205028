using GenoPheno.Genetics;
using GenoPheno.Genetics.Reading;
using GenoPheno.Genetics.Selection;
using GenoPheno.Reports.Leaders;
using static GenoPheno.Tests.Comparing.Trial;

namespace GenoPheno.Tests.Comparing;

public sealed class FoldTests : IDisposable
{
    private readonly Sandbox _sandbox = new();

    public FoldTests() => Write(_sandbox);

    public void Dispose() => _sandbox.Dispose();

    [Fact]
    public void Everybody_is_tested_once_and_no_group_is_ever_divided()
    {
        for (var seed = 0; seed < 200; seed++)
        {
            var random = new SeededRandom(seed, "families");
            var (individuals, count) = (40 + random.Next(200), 2 + random.Next(5));
            int[] groups =
            [
                .. Enumerable.Range(0, individuals).Select(individual => individual < 12 ? individual : random.Next(12 + (seed % 60))),
            ];
            var dealer = new Folds(individuals, groups, seed);
            var folds = dealer.Deal(count);
            var splits = Enumerable.Range(1, count).Select(fold => dealer.Sets(folds, fold)).ToList();

            Assert.All(Enumerable.Range(0, individuals), individual => Assert.Single(splits, sets => sets[individual] == SplitSet.Test));
            Assert.All(splits.Append(dealer.Sets()), sets =>
            {
                Assert.Equal([SplitSet.Train, SplitSet.Validation, SplitSet.Test], sets.Distinct().Order());
                Assert.Equal(groups.Distinct().Count(), groups.Zip(sets).Distinct().Count());
            });
        }
    }

    [Fact]
    public void A_family_stays_whole_however_its_name_is_typed()
    {
        string[] names = ["Müller 1", "Mu\u0308ller 1", "müller\u00a01", "Müller  1"];
        var path = _sandbox.Write("typed.csv", string.Join('\n', names.Select((name, id) => $"s{id},{name}").Prepend("id,group")));

        Assert.Single(LabelReader.Read(path, "group", ["s0", "s1", "s2", "s3"], new ReadingHints(), Assert.Fail).Distinct());
    }

    [Fact]
    public void A_few_lone_individuals_beside_large_families_are_not_a_whole_set()
    {
        int[] groups = [.. Enumerable.Range(0, 302).Select(individual => individual < 300 ? individual / 100 : individual)];

        Assert.All(new Folds(302, groups, seed: 0).Sets().CountBy(set => set), set => Assert.InRange(set.Value, 100, 102));
    }

    [Fact]
    public void A_fold_without_a_value_of_the_trait_adds_nothing_to_the_pooled_score()
    {
        _sandbox.Write(
            "folds.csv",
            string.Join('\n', Enumerable.Range(0, Lines).Select(line => $"line{line},{(line / 70) + 1}").Prepend("id,fold"))
        );
        File.WriteAllLines(_sandbox.PathOf("traits.csv"), File.ReadAllLines(_sandbox.PathOf("traits.csv"))[..141]);

        var sweep = _sandbox.Sweep(
            $"name: few\ndata: {{{Data}, environments: yield, folds: folds.csv}}\nparameters: {{model: [pairwise, ensemble]}}"
        );

        Assert.Equal([70, 70, 0], sweep.Experiments.Take(3).Select(experiment => Scores(experiment).NTest));
        Assert.All(new Leaderboard(sweep).Tables.Single().Leaders, row => Assert.InRange(row.TestR2.Low, 0.7, row.TestR2.Value));
    }

    [Fact]
    public void A_stored_plan_holds_each_folds_data_once_and_gives_none_to_another_fold()
    {
        var yaml =
            $"name: shared\ndata: {{{Data}, environments: yield, covariates: [age], prune: 0.8}}\n"
            + "parameters: {folds: 3, model: attention, dim: [2, 3, 4]}";
        var planned = _sandbox.Plan(yaml);
        var folder = _sandbox.Workspace.Create().Sweep(planned.Name);
        folder.Write(planned, yaml);
        var read = folder.ReadPlan().Experiments;

        Assert.Equal(planned.Experiments.Select(config => config.Data.Identity()), read.Select(config => config.Data.Identity()));
        Assert.Equal((9, 3), (read.Count, read.Select(config => config.Data).Distinct(ReferenceEqualityComparer.Instance).Count()));
    }

    [Theory]
    [InlineData(", groups: families.csv", "model: linear", "")]
    [InlineData(", covariates: [plate, age]", "model: linear", "")]
    [InlineData(", prune: 0.8", "model: linear", "")]
    [InlineData("", "model: attention, dim: 2, epochs: 2, learning_rate: {log_uniform: [0.001, 0.1]}", "search: {method: tpe, trials: 13}")]
    [InlineData("", "model: [linear, pairwise, ensemble]", "")]
    [InlineData("", "model: [linear, sparse, kernel, boosted, attention, ensemble], dim: 2, epochs: 3, refit: true", "")]
    public void Changing_a_folds_test_phenotypes_changes_none_of_its_predictions(string data, string parameters, string rest)
    {
        var yaml = $"data: {{{Data}, environments: yield{data}}}\nparameters: {{folds: 3, fold: 2, {parameters}}}\n{rest}";
        List<List<Dictionary<string, string>>> Run(string name) =>
            [.. _sandbox.Sweep(yaml, $"name={name}").Experiments.Select(Predictions)];
        static IEnumerable<string> Column(List<List<Dictionary<string, string>>> runs, string name) =>
            runs.SelectMany(rows => rows.Select(row => row[name]));
        var before = Run("before");
        var tested = Column(before, "id").ToHashSet();

        Write(_sandbox, id => tested.Contains(id) ? 5 + id.Length : 0);
        var after = Run("after");

        Assert.Equal(Lines / 3, tested.Count);
        Assert.Equal(Column(before, "predicted"), Column(after, "predicted"));
        Assert.Empty(Column(before, "observed").Intersect(Column(after, "observed")));
    }

    [Fact]
    public void Pruning_does_not_look_at_a_folds_test_genotypes()
    {
        const string Yaml = $"name: pruned\ndata: {{{Data}, environments: yield, prune: 0.95}}\nparameters: {{folds: 3, model: linear}}";
        var tested = Predictions(_sandbox.Sweep(Yaml).Experiments[0]).Select(row => row["id"]).ToHashSet();

        // The last locus becomes a copy of the first, in all but the first fold, where it is the opposite.
        var rows = File.ReadLines(_sandbox.PathOf("calls.csv")).Select(line => line.Split(',')).ToList();
        rows.Skip(1).ToList().ForEach(row => row[^1] = tested.Contains(row[0]) == (row[1] == "1") ? "-1" : "1");
        _sandbox.Write("calls.csv", string.Join('\n', rows.Select(row => string.Join(',', row))));

        Assert.Equal([Loci - 1, Loci, Loci], _sandbox.Plan(Yaml).Experiments.Select(config => config.Setting.Loci));
    }

    [Fact]
    public void Covariates_are_no_traits_and_their_effects_are_removed()
    {
        double Score(string data) =>
            Scores(
                _sandbox.Sweep($"name: any\ndata: {{{Data}{data}}}\nparameters: {{model: pairwise, environment: height}}").Experiments[0]
            ).TestR2;

        Assert.InRange(Score(""), -1, 0.3);
        Assert.InRange(Score(", covariates: [plate, age]"), 0.9, 1);
        Assert.Equal(
            ["yield", "height"],
            _sandbox.Plan($"data: {{{Data}, covariates: [plate, age]}}").Experiments.Select(config => config.Environments[0])
        );
    }

    [Fact]
    public void Given_folds_are_tested_as_they_are_and_those_without_one_are_left_out()
    {
        _sandbox.Write(
            "folds.tsv",
            string.Join('\n', Enumerable.Range(0, 120).Select(line => $"{(line % 3) + 1}\tline{line}").Prepend("Fold\tID"))
        );

        var sweep = _sandbox.Sweep($"name: given\ndata: {{{Data}, environments: yield, folds: folds.tsv}}\nparameters: {{model: linear}}");

        Assert.Equal([1, 2, 3], sweep.Experiments.Select(FoldOf));
        Assert.Equal(
            Enumerable.Range(0, 40).Select(line => $"line{(3 * line) + 1}"),
            Predictions(sweep.Experiments[1]).Select(row => row["id"])
        );
        Assert.Equal((68, 12), (Scores(sweep.Experiments[1]).NTrain, Scores(sweep.Experiments[1]).NValidation));
        Assert.Contains("30 of 150 individuals have no fold", _sandbox.Warnings[^1]);
    }

    [Fact]
    public void A_refit_keeps_the_first_fits_validation_score_and_trains_on_more()
    {
        var sweep = _sandbox.Sweep(
            $"name: any\ndata: {{{Data}, environments: yield}}\nparameters: {{model: [pairwise, attention], epochs: 4, refit: [false, true]}}"
        );

        foreach (var pair in sweep.Experiments.Chunk(2))
        {
            var (once, twice) = (Scores(pair[0]), Scores(pair[1]));
            Assert.Equal((once.ValR2, once.NTrain + once.NValidation), (twice.ValR2, twice.NTrain));
            Assert.NotEqual(once.TestR2, twice.TestR2);
            Assert.Equal(
                pair[0].Folder.ReadMetrics().Select(epoch => epoch.ValR2),
                pair[1].Folder.ReadMetrics().Select(epoch => epoch.ValR2)
            );
        }

        Assert.Equal(
            _sandbox.Plan($"data: {{{Data}, environments: yield}}\nparameters: {{model: pairwise}}").Experiments[0].Id,
            sweep.Experiments[0].Config.Id
        );
    }

    [Theory]
    [InlineData("", "refit: true, train_size: 20", "refit would add the whole validation set")]
    [InlineData("", "fold: 2", "fold needs folds")]
    [InlineData("", "folds: 3, fold: 4", "fold is 4, but there are only 3 folds")]
    [InlineData(", groups: families.csv", "folds: 31", "the data have only 30 groups")]
    [InlineData(", folds: 5", "", "a number of folds goes under parameters")]
    [InlineData(", folds: families.csv", "", "expected a header with the columns id and fold")]
    [InlineData(", folds: odd.csv, groups: families.csv", "", "it parts 'line0' from 'line1'")]
    [InlineData(", folds: broken.csv", "", "the fold '#REF!' is no number")]
    [InlineData(", folds: odd.csv", "folds: 3", "data.folds has 2")]
    [InlineData(", covariates: [plaet]", "", "did you mean 'plate'?")]
    public void What_cannot_be_done_is_refused(string data, string parameters, string message)
    {
        _sandbox.Write(
            "odd.csv",
            string.Join('\n', Enumerable.Range(0, Lines).Select(line => $"line{line},{line % 2}").Prepend("id,fold"))
        );

        _sandbox.Write("broken.csv", "id,fold\nline0,1\nline1,#REF!\nline2,2\n");

        var error = Assert.Throws<InputException>(() => _sandbox.Plan($"data: {{{Data}{data}}}\nparameters: {{{parameters}}}"));

        Assert.Contains(message, error.Message);
    }
}
