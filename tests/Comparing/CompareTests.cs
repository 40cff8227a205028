using GenoPheno.Sweeps.Comparing;
using GenoPheno.Sweeps.Workspaces;
using static GenoPheno.Tests.Comparing.Trial;

namespace GenoPheno.Tests.Comparing;

public sealed class CompareTests : IDisposable
{
    private readonly Sandbox _sandbox = new();

    public CompareTests() => Write(_sandbox);

    public void Dispose() => _sandbox.Dispose();

    [Fact]
    public async Task One_command_goes_from_files_to_a_final_model_and_never_overwrites_an_edited_file()
    {
        string[] compare =
        [
            "compare",
            "calls.csv",
            "traits.csv",
            "--set",
            "data.environments=yield",
            "--set",
            "folds=2",
            "--set",
            "epochs=3",
        ];

        var first = (await _sandbox.Run(compare)).Expect(0);

        var leaders = (await _sandbox.Json("best", "compare")).GetProperty("leaderboard").EnumerateArray().ToList();
        Assert.Matches("experiments to run: about", first.Errors);
        Assert.Matches(@"rank +model(.|\n)*Final model of yield \(\w+\): results.sweeps.compare.final.yield\n\z", first.Output);
        Assert.Contains("ensemble", leaders.Select(row => row.GetProperty("model").GetString()));
        Assert.InRange(leaders[0].GetProperty("test_r2").GetDouble(), 0.8, 1);
        Assert.Equal(
            Lines + 1,
            (await _sandbox.Run("predict", "results/sweeps/compare/final/yield", "calls.csv")).Expect(0).Output.Trim().Split('\n').Length
        );

        var edited = File.ReadAllText(_sandbox.PathOf("compare.yaml")) + "description: mine\n";
        _sandbox.Write("compare.yaml", edited);
        Assert.Equal(first.Output, (await _sandbox.Run(compare)).Expect(0).Output);
        Assert.Contains("names other data", (await _sandbox.Run("compare", "calls.csv", "families.csv")).Expect(2).Errors);
        Assert.Equal(edited, File.ReadAllText(_sandbox.PathOf("compare.yaml")));
    }

    [Fact]
    public void The_advice_leaves_out_what_is_unusable_or_too_slow_and_says_so()
    {
        var random = new GenoPheno.Genetics.SeededRandom(0, "wide");
        string Row(string first, Func<int, string> cell) => string.Join(',', Enumerable.Range(0, 2100).Select(cell).Prepend(first));
        var lines = Enumerable.Range(0, 60).ToList();
        var calls = _sandbox.Write(
            "wide.csv",
            string.Join('\n', lines.Select(line => Row($"s{line}", _ => $"{random.Next(3)}")).Prepend(Row("id", locus => $"m{locus}")))
        );
        var traits = _sandbox.Write(
            "few.csv",
            string.Join('\n', lines.Select(line => $"s{line},{line}.5,{(line < 12 ? $"{line}.25" : "")}").Prepend("id,a: #b,rare"))
        );
        var draft = new Draft("compare")
        {
            Data = { ["genotypes"] = new(Draft.Quoted([calls])), ["phenotypes"] = new(Draft.Quoted([traits])) },
        };
        var adviser = new Adviser(draft, [], _sandbox.Workspace, _sandbox);

        adviser.Advise(operations => $"{operations}");

        var file = adviser.Parse();
        Assert.Equal(("a: #b", 0.95, "10"), (file.Data.Environments.Single().Value, file.Data.Prune, draft.Parameters["folds"].Yaml));
        Assert.Contains(adviser.Advice, line => line.StartsWith("left out the trait 'rare'", StringComparison.Ordinal));
        Assert.Contains(adviser.Advice, line => line.StartsWith("left out attention", StringComparison.Ordinal));
        Assert.Matches("linear.*kernel.*ensemble", draft.Parameters["model"].Yaml);
        Assert.Equal((true, false), (Draft.IsUntouched(draft.Yaml), Draft.IsUntouched(draft.Yaml.Replace("0.95", "0.9"))));
    }

    [Fact]
    public async Task An_ensemble_outlives_a_kill_and_says_why_when_an_input_has_failed()
    {
        var sweep = _sandbox.Write(
            "sweep.yaml",
            """
            data: {individuals: 1000}
            parameters: {loci: 20, model: [linear, attention, ensemble], epochs: 150}
            cases: [{seed: 0}, {seed: 1, init_std: 1e30}]
            """
        );
        var killed = _sandbox.Start("run", sweep);
        await Wait.Until(() => killed.HasExited || _sandbox.Training("sweep").Count > 0);
        killed.SendToAll(Signal.Kill);
        await killed.Exit();

        (await _sandbox.Run("run", sweep)).Expect(1);

        var ensembles = _sandbox.View("sweep").Experiments.Where(experiment => experiment.Config.Inputs is not null).ToList();
        Assert.Equal([ExperimentStatus.Finished, ExperimentStatus.Failed], ensembles.Select(ensemble => ensemble.Status));
        Assert.StartsWith($"its input {ensembles[1].Config.Inputs![1].Id} (attention) failed: diverged", ensembles[1].Error);
    }
}
