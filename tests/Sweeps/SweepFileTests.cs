using CsCheck;
using GenoPheno.Genetics;
using GenoPheno.Sweeps.Files;

namespace GenoPheno.Tests.Sweeps;

public sealed class SweepFileTests : IDisposable
{
    private readonly Sandbox _sandbox = new();

    public void Dispose() => _sandbox.Dispose();

    [Theory]
    [InlineData("parameters:\n  epsilom: 1", "sweep.yaml:2:3: unknown parameter 'epsilom'; did you mean 'epsilon'?")]
    [InlineData("data:\n  genotype: x", "sweep.yaml:2:3: unknown key under data 'genotype'; did you mean 'genotypes'?")]
    [InlineData("name: a\nepochs: 3", "sweep.yaml:2:1: 'epochs' belongs under 'parameters'")]
    [InlineData("parameters:\n  dim: 1\n  dim: 2", "sweep.yaml:3:3: repeated key 'dim', first given on line 2")]
    [InlineData("parameters:\n  epsilon: [0, 1.5]", "sweep.yaml:2:16: epsilon is '1.5'; it must be a number from 0 to 1")]
    [InlineData("parameters:\n  epsilon: .nan", "sweep.yaml:2:12: epsilon is '.nan'")]
    [InlineData("parameters:\n  epsilon: 0,3", "sweep.yaml:2:12: epsilon is '0,3'")]
    [InlineData("parameters:\n  dim: 2.5", "sweep.yaml:2:8: dim is '2.5'; it must be a whole number")]
    [InlineData("parameters:\n  model: atention", "sweep.yaml:2:10: model cannot be 'atention'; did you mean 'attention'?")]
    [InlineData("parameters:\n  loci: 2000", "sweep.yaml:2:9: loci is 2,000, but the data have only 1,164 loci")]
    [InlineData("parameters:\n  train_size: 72251", "sweep.yaml:2:15: train_size is 72,251, but the data have only 72,250")]
    [InlineData("parameters:\n  environment: 25", "sweep.yaml:2:16: '25' is not in data.environments")]
    [InlineData("data:\n  genotypes: absent.csv", "sweep.yaml:2:14: no such file")]
    [InlineData("name: ../up", "sweep.yaml:1:7: the name '../up' is a path")]
    [InlineData("name: ..", "sweep.yaml:1:7: the name '..' is a path")]
    [InlineData("parameters:\n  seed: []", "sweep.yaml:2:9: seed is an empty list")]
    [InlineData("parameters:\n  seed:", "seed has no value")]
    [InlineData("parameters:\n  seed: {from: 5, to: 1, step: 1}", "sweep.yaml:2:32: the axis seed is empty")]
    [InlineData("parameters:\n  epsilon: {from: 0, to: 1, points: 3, log: true}", "sweep.yaml:2:12: the log range of epsilon needs")]
    [InlineData("parameters:\n  epsilon: {from: 0, to: 1, step: 1e-12}", "sweep.yaml:2:35: the grid has more than 1,000,000 points")]
    [InlineData(
        "parameters:\n  seed: {from: 0, to: 1000, step: 1}\n  dim: {from: 1, to: 1000, step: 1}",
        "sweep.yaml:2:3: the grid has more than 1,000,000 points"
    )]
    [InlineData("parameters:\n  model: linear\n  dim: 3", "sweep.yaml:3:3: dim applies to no experiment")]
    [InlineData("parameters: &p\n  seed: *p", "sweep.yaml:2:9: the alias '*p' names no finished anchor")]
    [InlineData("name: !!python/object x", "sweep.yaml:1:7: the tag")]
    [InlineData("name: a\n---\nname: b", "sweep.yaml:2:1: a second YAML document")]
    [InlineData("parameters:\n\tdim: 3", "sweep.yaml:2:1: not valid YAML")]
    [InlineData("", "sweep.yaml:1:1: the sweep file is empty")]
    public void Bad_input_is_refused_with_its_place_and_cause(string yaml, string message)
    {
        Assert.Contains(message, Assert.Throws<InputException>(() => _sandbox.Plan(yaml)).Message);
        Assert.False(Directory.Exists(_sandbox.Workspace.Root));
    }

    [Fact]
    public void Runaway_aliases_and_nesting_are_refused()
    {
        var aliases = Enumerable
            .Range(1, 12)
            .Select(level => $"a{level}: &a{level} [{string.Join(',', Enumerable.Repeat($"*a{level - 1}", 9))}]");
        var chain = Enumerable.Range(1, 5000).Select(level => $"a{level}: &a{level} [*a{level - 1}]");

        Assert.Matches(@"sweep.yaml:\d+:\d+: with its aliases expanded", Refusal(string.Join('\n', aliases.Prepend("a0: &a0 x"))));
        Assert.Matches(@"sweep.yaml:\d+:\d+: the YAML is nested", Refusal(string.Join('\n', chain.Prepend("a0: &a0 x"))));
        Assert.Matches(@"sweep.yaml:1:\d+: the YAML is nested", Refusal("name: " + new string('[', 100_000)));
    }

    [Fact]
    public void One_number_has_one_id_however_it_is_written() =>
        Assert.Single(
            ((string[])["1e-3", "1.0e-3", "0.001", "'0.0010'", "+1E-03"])
                .Select(rate => Ids($"parameters: {{learning_rate: {rate}}}")[0])
                .Append(Ids("name: defaults")[0])
                .Distinct()
        );

    [Theory]
    [InlineData("epsilon", "{from: 0, to: 1, step: 0.1}", "0 0.1 0.2 0.3 0.4 0.5 0.6 0.7 0.8 0.9 1")]
    [InlineData("epsilon", "{from: 0, to: 1, points: 11}", "0 0.1 0.2 0.3 0.4 0.5 0.6 0.7 0.8 0.9 1")]
    [InlineData("epsilon", "{from: 1, to: 0.1, step: -0.4}", "1 0.6 0.2")]
    [InlineData("learning_rate", "{from: 1e-4, to: 0.1, points: 4, log: true}", "0.0001 0.001 0.01 0.1")]
    [InlineData("train_size", "{from: 1000, to: 72000, points: 5, log: true}", "1000 2913 8485 24717 72000")]
    [InlineData("dim", "[One-Hot, {from: 1, to: 2, points: 5}, 2]", "one-hot 1 2")]
    public void A_range_holds_exactly_its_values(string name, string range, string expected) =>
        Assert.Equal(
            expected,
            string.Join(' ', _sandbox.Plan($"parameters:\n  {name}: {range}").Experiments.Select(experiment => experiment.Parameters[name]))
        );

    [Fact]
    public void Stepped_ranges_hold_the_numbers_that_one_would_type() =>
        Gen.Select(Gen.Int[0, 500], Gen.Int[1, 50], Gen.Int[0, 10])
            .Check(100, sample =>
            {
                var typed = Enumerable.Range(0, sample.Item3 + 1).Select(index => $"{sample.Item1 + (index * sample.Item2)}e-3").ToList();

                Assert.Equal(
                    Ids($"parameters: {{epsilon: [{string.Join(',', typed)}]}}"),
                    Ids($"parameters: {{epsilon: {{from: {typed[0]}, to: {typed[^1]}, step: {sample.Item2}e-3}}}}")
                );
            });

    [Fact]
    public void A_parameter_is_dropped_where_it_does_not_apply() =>
        Assert.Equal(
            [null, 12, 30],
            _sandbox
                .Plan("parameters: {model: [linear, attention], dim: [12, 30]}")
                .Experiments.Select(experiment => experiment.Count(GenoPheno.Models.Attention.AttentionParameters.Dim))
        );

    [Fact]
    public void Cases_lie_over_parameters_and_set_lies_over_both()
    {
        const string Yaml =
            "parameters: {seed: [0, 1], epochs: 5}\ncases:\n- &deep {layers: 4, seed: 1}\n- {<<: *deep, epochs: 7}\n- {model: linear}\n- {model: linear}";
        List<string> Names(params string[] overrides) =>
            [.. _sandbox.Plan(Yaml, overrides) is var plan ? plan.Experiments.Select(plan.Describe) : []];

        Assert.Equal(["attention epochs=5 seed=1", "attention epochs=7 seed=1", "linear seed=0", "linear seed=1"], Names());
        Assert.Equal(["attention epochs=2", "attention epochs=3", "linear"], Names("epochs=[2, 3]", "seed=9"));
        Assert.Equal(["pairwise seed=1", "pairwise seed=0"], Names("model=pairwise"));
        Assert.Equal(5000, _sandbox.Plan(Yaml, "data.individuals=5000").Experiments[0].Data.Individuals);
        Assert.StartsWith(
            "--set epoch=1: unknown parameter 'epoch'; did you mean 'epochs'?",
            Assert.Throws<InputException>(() => Names("epoch=1")).Message
        );
    }

    [Fact]
    public void The_resolved_file_gives_the_same_experiments_from_any_folder()
    {
        _sandbox.Write(
            "data: 1/cross.csv",
            "seq,y\n" + string.Concat(Enumerable.Range(0, 40).Select(row => $"{Convert.ToString(row, 2).PadLeft(6, '0')},{row}.5\n"))
        );
        const string Yaml = "name: 'null'\ndata: {genotypes: 'data: 1/*.csv', phenotypes: 'data: 1/cross.csv'}";

        var resolved = SweepFileReader.Parse(Yaml, "sweep.yaml", _sandbox.Root, ["dim=[2, 3]"]).ResolvedYaml;

        Assert.Equal(resolved, SweepFileReader.Parse(resolved, "other.yaml", Path.GetTempPath(), []).ResolvedYaml);
        Assert.Equal(Ids(Yaml, "dim=[2, 3]"), Ids(resolved));
    }

    [Fact]
    public void A_mangled_file_gives_a_plan_or_a_clear_error_and_never_a_crash()
    {
        var yaml = File.ReadAllText(Repository.PathOf("sweeps/quickstart.yaml"));
        Gen.Select(Gen.Int[0, yaml.Length - 1], Gen.Int[0, 3], Gen.String[Gen.Char["[]{}:,&*!|>'\"#%@`-?\\ \n\t0.e<"], 0, 3])
            .Array[1, 3]
            .Check(3000, edits =>
            {
                var mangled = edits.Aggregate(yaml, (text, edit) =>
                    text[..Math.Min(edit.Item1, text.Length)] + edit.Item3 + text[Math.Min(edit.Item1 + edit.Item2, text.Length)..]
                );

                Assert.True(
                    Record.Exception(() => _sandbox.Plan(mangled)) is var error && error is null or InputException { IsPlaced: true },
                    $"{error}"
                );
            });
    }

    private string Refusal(string yaml) => Assert.Throws<InputException>(() => _sandbox.Plan(yaml)).Message;

    private List<string> Ids(string yaml, params string[] overrides) =>
        [.. _sandbox.Plan(yaml, overrides).Experiments.Select(experiment => experiment.Id)];
}
