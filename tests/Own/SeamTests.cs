using System.Text.RegularExpressions;
using GenoPheno.Models;
using GenoPheno.Models.Storage;
using GenoPheno.Sweeps.Analyses;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Tests.Tracking;

namespace GenoPheno.Tests.Own;

public sealed partial class SeamTests : IDisposable
{
    private readonly Sandbox _sandbox = new();

    public void Dispose() => _sandbox.Dispose();

    [Fact]
    public async Task A_model_in_one_file_runs_through_plan_search_report_effects_tracking_and_predict()
    {
        await using var server = await StandInServer.Start();
        var cross = SmallCross.Draw(200, 9, seed: 0);
        var genotypes = _sandbox.Write("genotypes.csv", cross.Table(["0", "1", "2", "NA"]));
        var sweep = _sandbox.Write(
            "sweep.yaml",
            """
            name: toys
            data: {genotypes: genotypes.csv, phenotypes: simulated}
            parameters: {model: [linear, toy], epsilon: 1, damping: {log_uniform: [0.1, 100]}}
            search: {method: tpe, trials: 12}
            analyses: [effects]
            """
        );
        _sandbox.Variables["DOTNET_STARTUP_HOOKS"] = Path.Combine(AppContext.BaseDirectory, "GenoPheno.Toy.dll");

        Assert.Contains("2 more trials", (await _sandbox.Run("plan", sweep)).Expect(0).Output);
        (await _sandbox.Run("run", sweep, "--mlflow", server.Url)).Expect(0);

        var toys = _sandbox.Results("toys").FindAll(row => row["model"] == "toy");
        var best = toys.MaxBy(row => double.Parse(row["val_r2"], null))!;
        var folder = _sandbox.Workspace.Experiment(best["experiment"]);
        Assert.Equal(12, toys.DistinctBy(row => row["damping"]).Count());
        Assert.InRange(double.Parse(best["test_r2"], null), 0.5, 1);
        Assert.Superset(
            new HashSet<string?> { "search-damping.png", "toy-vs-linear-effects.png", "test_r2-by-model.png" },
            Directory.GetFiles(_sandbox.Workspace.Sweep("toys").Figures).Select(Path.GetFileName).ToHashSet()
        );
        var (slopes, effects) = (
            Safetensors.Read(File.ReadAllBytes(folder.Model))["slopes"],
            folder.Volume.ReadJson<EffectsSummary>(folder.Analysis("effects").Result)!
        );
        Assert.Equal(1, Score.Pearson(slopes.Select(slope => (double)slope).Zip(effects.Environments[0].Means)), 1e-6);
        Assert.Equal(
            12,
            (await new MlflowReader(server.Url).Runs("toys")).Count(run =>
                run.Status == "FINISHED" && run.Tags.GetValueOrDefault("genopheno.engine") == "toy"
            )
        );
        await OwnModelTests.AssertPredictsItsTestSet(_sandbox, folder, genotypes);
    }

    [Fact]
    public void No_code_outside_a_models_folder_names_a_model()
    {
        var sources = Directory
            .GetFiles(Repository.PathOf("src"), "*.cs", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Repository.PathOf("src"), path).Replace('\\', '/'))
            .Where(path => !path.Contains("/obj/", StringComparison.Ordinal) && !path.Contains("/Obsolete/", StringComparison.Ordinal))
            .ToDictionary(path => path, path => Comment().Replace(File.ReadAllText(Repository.PathOf($"src/{path}")), ""));
        var naming = BuiltInModels
            .All.GroupBy(model => model.GetType().Namespace!)
            .SelectMany(models =>
            {
                // Its name as text, or its namespace, without which none of its types can be reached.
                var folder = models.Key["GenoPheno.".Length..].Replace('.', '/') + "/";
                var names = string.Join(
                    '|',
                    models.Select(model => $"\"{model.Name}\"").Append($@"\b(Models\.)?{models.Key.Split('.')[^1]}(\.[A-Z]\w+|;)")
                );
                return sources.Where(source =>
                    !source.Key.StartsWith(folder, StringComparison.Ordinal)
                    && Regex.IsMatch(source.Value, $@"(?<!figures\.|\.\. )({names})")
                );
            });

        Assert.Equal(["Models/BuiltInModels.cs"], naming.Select(source => source.Key).Distinct());
    }

    [Fact]
    public void The_superseded_members_still_answer()
    {
        var configs = _sandbox.Plan("name: any\nparameters: {model: [pairwise, multi-attention], dim: 7}").Experiments;
#pragma warning disable CS0618
        Assert.Equal([new("pairwise", HasPairs: true), new("multi-attention", true, true)], configs.Select(config => config.Model));
        Assert.Equal([null, 7], configs.Select(config => config.Shape?.Dim));
        Assert.Equal(
            [false, true],
            configs.Select(config => GenoPheno.Sweeps.Parameters.ParameterTable.Dim.AppliesTo(config.Model, true, false))
        );
        Assert.Equal([false, true], configs.Select(config => Analysis.Named("attention-maps").AppliesTo(config.Model)));
#pragma warning restore CS0618
        Assert.Equal(typeof(ExperimentConfig), Type.GetType("GenoPheno.Sweeps.Experiments.ExperimentConfig, GenoPheno.Sweeps"));
    }

    [GeneratedRegex(@"^\s*//.*$", RegexOptions.Multiline)]
    private static partial Regex Comment();
}
