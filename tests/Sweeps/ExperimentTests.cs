using GenoPheno.Genetics;
using GenoPheno.Models;
using GenoPheno.Models.Storage;
using GenoPheno.Models.Training;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Tests.Sweeps;

public sealed class ExperimentTests : IDisposable
{
    private readonly Sandbox _sandbox = new();

    public void Dispose() => _sandbox.Dispose();

    [Fact]
    public void An_id_follows_the_content_of_the_data_and_not_names_or_paths()
    {
        string Id(string name, string file, string content) =>
            _sandbox
                .Plan($"name: {name}\ndata: {{genotypes: '{_sandbox.Write(file, content)}', phenotypes: {file}, environments: a}}")
                .Experiments[0]
                .Id;

        Assert.Equal(Id("one", "x.csv", Cross()), Id("two", "y.tsv", Cross((_, trait) => trait == "b").Replace(',', '\t')));
        Assert.NotEqual(Id("one", "x.csv", Cross()), Id("one", "x.csv", Cross((row, _) => row == 7)));
    }

    [Fact]
    public void Every_model_is_scored_on_the_same_individuals_in_the_phenotypes_own_units()
    {
        var plan = _sandbox.Plan(
            "data: {individuals: 400}\nparameters: {loci: 12, train_size: [100, 200], model: [linear, pairwise, attention], epochs: 2}"
        );

        var observed = plan.Experiments.Select(experiment =>
        {
            var result = Assert.Single(_sandbox.Train(experiment).Environments);
            var rows = Sandbox.ReadCsv(_sandbox.Workspace.Experiment(experiment.Id).Predictions);
            double[] Column(string name) => [.. rows.Select(row => double.Parse(row[name], null))];
            Assert.Equal(result.TestR2, Score.RSquared(Column("observed"), Column("predicted")), 1e-12);
            Assert.Equal((experiment.TrainingIndividuals, 60), (result.NTrain, result.NTest));
            return string.Join(' ', rows.Select(row => $"{row["id"]}:{row["observed"]}"));
        });

        Assert.Single(observed.Distinct());
    }

    [Fact]
    public void The_model_file_has_the_names_and_shapes_of_the_authors_model()
    {
        var experiment = _sandbox.Plan("data: {individuals: 100}\nparameters: {loci: 12, dim: 5, layers: 1, epochs: 1}").Experiments[0];
        _sandbox.Train(experiment);

        Assert.Equal(
            ["embedding 12×5", "layers.0.query 6×6", "layers.0.key 6×6", "layers.0.value 6×6", "readout 12×6", "bias 1"],
            Model(experiment).Tensors.Select(tensor => $"{tensor.Name} {string.Join('×', tensor.Shape)}")
        );
    }

    [Theory]
    [InlineData("{model: linear, environment: a}")]
    [InlineData("{model: pairwise, environment: a}")]
    [InlineData("{model: attention, environment: a, epochs: 4}")]
    [InlineData("{model: pairwise, held_out: a, held_out_size: 20}")]
    [InlineData("{model: multi-attention, held_out: a, held_out_size: 20, epochs: 4}")]
    [InlineData("{model: multi-attention, held_out: a, held_out_size: 0, epochs: 4}")]
    public void Test_values_and_hidden_values_change_no_weight_epoch_or_penalty(string parameters)
    {
        _sandbox.Write(
            "split.csv",
            "id,set\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 200)
                        .Select(row => $"s{row},{(row < 140 ? "train" : row < 170 ? "validation" : "test")}\n")
                )
        );
        ExperimentConfig Plan(string cross) =>
            _sandbox
                .Plan(
                    $"data: {{genotypes: '{_sandbox.Write("cross.csv", cross)}', phenotypes: cross.csv, split: split.csv}}\nparameters: {parameters}"
                )
                .Experiments[0];
        var original = Plan(Cross());
        using var problem = new Problem(original, _sandbox.Workspace.Datasets);
        var visible = problem.Environments[0].Split.NonTest.ToHashSet();
        var altered = Plan(Cross((row, trait) => row >= 170 || (trait == "a" && !visible.Contains(row))));

        var (before, after) = (_sandbox.Train(original), _sandbox.Train(altered));

        Assert.Equal(original.Count(GenoPheno.Sweeps.Parameters.ParameterTable.HeldOutSize) ?? 170, visible.Count);
        Assert.NotEqual(before.Environments[0].TestR2, after.Environments[0].TestR2);
        Assert.Equal(
            (before.BestEpoch, before.LinearPenalty, before.PairPenalty),
            (after.BestEpoch, after.LinearPenalty, after.PairPenalty)
        );
        Assert.Equal(
            Model(original).Tensors.SelectMany(tensor => tensor.Values),
            Model(altered).Tensors.SelectMany(tensor => tensor.Values)
        );
        Assert.Equal(
            Enumerable.Range(170, 30).Select(row => $"s{row}"),
            Sandbox.ReadCsv(_sandbox.Workspace.Experiment(original.Id).Predictions).Select(row => row["id"]).Distinct()
        );
    }

    [Fact]
    public void An_attempt_that_has_been_superseded_can_change_nothing()
    {
        var folder = _sandbox.Workspace.Experiment("0123456789abcdef");
        Checkpoint Holding(float weight) => Checkpoint.Start(OptimizerState.Of([weight]));
        using var stale = new AttemptFiles(folder, 1, TimeProvider.System);
        stale.StartMetrics([]);
        stale.WriteCheckpoint(Holding(1));
        using var current = new AttemptFiles(folder, 2, TimeProvider.System);
        current.StartMetrics([]);

        stale.AppendMetrics([new EpochMetrics(1, 0, 0, 0, 0, 0)]);
        stale.Log("late");
        Assert.ThrowsAny<IOException>(() => stale.WriteCheckpoint(Holding(2)));
        Assert.ThrowsAny<IOException>(() => stale.Finish(new ExperimentResult(0, 0, 0, [])));
        Assert.Throws<SupersededException>(() => new AttemptFiles(folder, 1, TimeProvider.System));

        Assert.Equal([1f], current.ReadCheckpoint()!.Optimizer.Weights);
        Assert.Empty(folder.ReadMetrics());
        Assert.DoesNotContain("late", File.ReadAllText(folder.Log));
        Assert.False(folder.IsFinished);
    }

    [Fact]
    public void A_workspace_from_a_newer_version_is_refused()
    {
        _sandbox.Write("results/workspace.json", """{"format": 999}""");

        Assert.Contains("upgrade", Assert.Throws<InputException>(() => _sandbox.Workspace).Message);
    }

    private static string Cross(Func<int, string, bool>? isAltered = null)
    {
        var random = new SeededRandom(0, "cross");
        return "id,m1,m2,m3,m4,m5,a,b\n"
            + string.Concat(
                Enumerable
                    .Range(0, 200)
                    .Select(row =>
                    {
                        var x = Enumerable.Range(0, 5).Select(_ => random.Next(2)).ToArray();
                        double Trait(string name) =>
                            x[0] + (x[1] * x[2]) + random.NextDouble() + (isAltered?.Invoke(row, name) == true ? 5 : 0);
                        return $"s{row},{string.Join(',', x)},{Trait("a")},{Trait("b")}\n";
                    })
            );
    }

    private Safetensors Model(ExperimentConfig experiment) =>
        Safetensors.Read(File.ReadAllBytes(_sandbox.Workspace.Experiment(experiment.Id).Model));
}
