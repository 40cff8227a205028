namespace GenoPheno.Tests.EndToEnd;

public sealed class RunTests : IDisposable
{
    private const string Small = """
        name: small
        data: {individuals: 300}
        parameters: {loci: 10, epsilon: [0.2, 0.8], model: [linear, attention], epochs: 3}
        """;

    private readonly Sandbox _sandbox = new();

    public void Dispose() => _sandbox.Dispose();

    [Fact]
    public async Task A_sweep_runs_once_and_a_new_value_trains_only_the_new_experiments()
    {
        var first = (await _sandbox.StartProgram(Repository.Command, ["run", "-"], input: Small).Exit()).Expect(0);
        Dictionary<string, DateTime> Files() =>
            Directory
                .GetFiles(_sandbox.PathOf("results/experiments"), "*", SearchOption.AllDirectories)
                .ToDictionary(path => path, File.GetLastWriteTimeUtc);
        var (rows, files) = (_sandbox.Results("small"), Files());
        Assert.All(rows, row => Assert.Contains($"{double.Parse(row["test_r2"], null):F4}", first.Output));
        Assert.Equal(
            ["linear  30 217", "linear  30 217", "attention 12 30 217", "attention 12 30 217"],
            rows.Select(row => $"{row["model"]} {row["dim"]} {row["environment"]} {row["n_train"]}")
        );
        Assert.Equal(
            ["checkpoint", "config.json", "log", "metrics.jsonl", "model.safetensors", "predictions.csv", "result.json", "status.json"],
            Directory
                .GetFileSystemEntries(_sandbox.Workspace.Experiment(rows[2]["experiment"]).Root)
                .Select(Path.GetFileName)
                .Where(name => name != "system.jsonl") // Only a fit that lasts a while is sampled.
                .Order(StringComparer.Ordinal)
        );

        var again = (await _sandbox.Run("run", _sandbox.Write("sweep.yaml", Small))).Expect(0);
        Assert.Equal(first.Output, again.Output);
        Assert.Equal(files, Files());

        var plan = await _sandbox.Json("plan", "sweep.yaml", "--set", "epsilon=[0.2, 0.5, 0.8]");
        Assert.Equal(
            [true, false, true, true, false, true],
            plan.GetProperty("experiments").EnumerateArray().Select(experiment => experiment.GetProperty("done").GetBoolean())
        );
        (await _sandbox.Run("run", "sweep.yaml", "--set", "epsilon=[0.2, 0.5, 0.8]")).Expect(0);
        Assert.Equal(6, _sandbox.Results("small").Count(row => row["status"] == "finished"));
        Assert.Empty(files.Except(Files()));
    }

    [Fact]
    public async Task A_moved_workspace_is_whole_and_a_deleted_experiment_runs_again()
    {
        (await _sandbox.Run("run", _sandbox.Write("sweep.yaml", Small), "--workspace", "elsewhere")).Expect(0);
        Directory.Move(_sandbox.PathOf("elsewhere"), _sandbox.Workspace.Root);
        var before = _sandbox.Results("small");
        Directory.Delete(_sandbox.Workspace.Experiment(before[3]["experiment"]).Root, recursive: true);

        (await _sandbox.Run("run", "sweep.yaml")).Expect(0);

        Assert.Equal(before.Select(row => row["test_r2"]), _sandbox.Results("small").Select(row => row["test_r2"]));
        Assert.Equal([1, 1, 1, 2], _sandbox.View("small").Experiments.Select(experiment => experiment.Record!.Attempt));
    }

    [Fact]
    public async Task Divergence_and_lack_of_memory_fail_at_the_first_attempt_and_the_others_finish()
    {
        var yaml =
            Small + "\ncases: [{}, {model: attention, epsilon: 0.2, learning_rate: 1e30}, {model: attention, epsilon: 0.2, dim: 500000}]";

        var run = (await _sandbox.Run("run", _sandbox.Write("sweep.yaml", yaml))).Expect(1);

        var rows = _sandbox.Results("small");
        Assert.Equal(["finished", "finished", "finished", "finished", "failed", "failed"], rows.Select(row => row["status"]));
        Assert.Contains("NaN", rows[4]["error"]);
        Assert.Contains("cannot fit in memory", rows[5]["error"]);
        Assert.Contains(rows[4]["error"], run.Errors);
        (await _sandbox.Run("run", "sweep.yaml")).Expect(1);
        Assert.All(_sandbox.View("small").Experiments, experiment => Assert.Equal(1, experiment.Record!.Attempt));
    }

    [Fact]
    public async Task The_torch_engine_trains_in_a_worker_to_the_fused_engines_result()
    {
        Requires.Libtorch();
        _sandbox.Variables["GENOPHENO_ENGINE"] = "torch";

        (await _sandbox.Run("run", _sandbox.Write("sweep.yaml", Small))).Expect(0);

        using var other = new Sandbox();
        var experiment = _sandbox.View("small").Experiments[^1];
        Assert.Equal("torch", experiment.Record!.Engine);
        Assert.Equal(other.Train(experiment.Config).ValR2, experiment.Result!.ValR2, 1e-3);
    }

    [Theory]
    [InlineData("run bad.yaml", "bad.yaml:2:3: unknown parameter 'epsilom'; did you mean 'epsilon'?")]
    [InlineData("run absent.yaml", "absent.yaml: no such file")]
    [InlineData("run good.yaml --set dim=0", "--set dim=0: dim is '0'")]
    [InlineData("run good.yaml --slots many", "error: --slots is 'many'")]
    [InlineData("run good.yaml --workspace good.yaml", "error: the workspace 'good.yaml' is not a folder")]
    [InlineData("status ../x", "error: the name '../x' is a path")]
    [InlineData("cancel absent", "error: no sweep 'absent'")]
    [InlineData("rn", "error: ")]
    public async Task Bad_input_gets_one_line_and_exit_code_2(string command, string message)
    {
        _sandbox.Write("good.yaml", Small);
        _sandbox.Write("bad.yaml", "parameters:\n  epsilom: 1");

        var run = (await _sandbox.Run(command.Split(' '))).Expect(2);

        Assert.StartsWith(message, Assert.Single(run.Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
        Assert.Empty(run.Output);
        Assert.False(Directory.Exists(_sandbox.Workspace.Root));
    }

    [Fact]
    public async Task Ids_and_numbers_are_the_same_in_a_locale_with_decimal_commas()
    {
        var plain = await _sandbox.Json("plan", _sandbox.Write("sweep.yaml", Small));
        _sandbox.Variables["LC_ALL"] = "de_DE.UTF-8";

        Assert.Equal(plain.GetRawText(), (await _sandbox.Json("plan", "sweep.yaml")).GetRawText());
    }

    [Fact]
    public async Task Drawing_every_style_of_line_leaves_the_terminal_alone()
    {
        _sandbox.Write("sweep.yaml", Small + "\nfigures: [{x: epsilon, series: dim}]");

        var run = (await _sandbox.Run("run", "sweep.yaml", "--set", "dim=[1, 2, 3, 4, 5, 6, 7, 8, 9, 10]", "--set", "epochs=1")).Expect(0);

        Assert.DoesNotContain("path effect", run.Errors);
    }

    [Fact]
    public async Task Help_and_version_answer()
    {
        Assert.Contains("--slots", (await _sandbox.Run("run", "--help")).Expect(0).Output);
        Assert.Equal(GenoPheno.Sweeps.Product.Version, (await _sandbox.Run("--version")).Expect(0).Output.Trim());
    }
}
