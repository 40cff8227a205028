using System.Text.Json;
using GenoPheno.Reports.Leaders;
using GenoPheno.Tracking.Shipping;

namespace GenoPheno.Tests.Tracking;

/// <summary>Against the real server, with nothing between. CI runs them on several versions and stores.</summary>
public sealed class ReadBackTests : IDisposable
{
    private readonly Sandbox _sandbox = new();
    private readonly string _name = $"read back {Guid.NewGuid():N}";

    public void Dispose() => _sandbox.Dispose();

    [Fact]
    public async Task The_server_holds_all_that_the_workspace_does_and_its_client_predicts_as_we_do()
    {
        var url = _sandbox.Variables["MLFLOW_TRACKING_URI"] = Requires.Mlflow();
        await Requires.Python(_sandbox, "mlflow", "onnxruntime");
        var (reader, random) = (new MlflowReader(url), new Random(0));
        string Table(string header, Func<int, string> row) =>
            $"id,{header}\n{string.Concat(Enumerable.Range(0, 150).Select(id => $"s{id},{row(id)}\n"))}";
        string[] calls = ["0", "0", "0", "1", "2", "2", "2", "NA"];
        _sandbox.Write("genotypes.csv", Table("a,b:1,ç,d e,no,7x", _ => string.Join(',', random.GetItems(calls, 6))));
        _sandbox.Write("traits.csv", Table("genotypes,30 °C", id => $"{10 + random.NextDouble()},{id % 7}.5"));
        const string Yaml = """
            description: "*not bold* <b>[nor](a link)</b>"
            tags: {lab: it's ours}
            data: {genotypes: genotypes.csv, phenotypes: traits.csv}
            cases:
              - {model: [linear, pairwise], environment: genotypes}
              - {model: [sparse, kernel, boosted, ensemble], environment: genotypes}
              - {model: mlp, environment: genotypes, width: 8, epochs: 3}
              - {model: borrow, base: linear, held_out: 30 °C, held_out_size: 20}
              - {model: attention, environment: genotypes, dim: [3, one-hot], epochs: 3}
              - {model: multi-attention, dim: 3, env_token: [separate, shared], epochs: 3}
            """;
        var file = _sandbox.Write("sweep.yaml", Yaml);
        var commit = await _sandbox
            .StartProgram(
                "sh",
                ["-c", "git init -q && git -c user.name=a -c user.email=a commit -q --allow-empty -m a && git rev-parse HEAD"]
            )
            .Exit();

        var run = (await _sandbox.Run("run", file, "--set", $"name={_name}")).Expect(0);

        var sweep = _sandbox.View(_name);
        var children = await reader.AssertMirrors(sweep, "FINISHED");
        var link = RunsPage.Recall(sweep.Folder)!;
        Assert.Contains(link, run.Errors);
        Assert.Contains(link, (await _sandbox.Run("status", _name)).Output);
        var query = System.Web.HttpUtility.ParseQueryString(link.Split('?')[1]);
        var (experiment_ids, order_by) = (new[] { await reader.ExperimentId(_name) }, new[] { $"{query["orderByKey"]} DESC" });
        var listed = (
            await reader.Call(
                "runs/search",
                new
                {
                    experiment_ids,
                    filter = query["searchFilter"],
                    order_by,
                }
            )
        )["runs"]!.AsArray();
        var ranked = sweep.Experiments.OrderByDescending(experiment => experiment.ValR2).ToList();
        double? ScoreOf(ServerRun child) => ranked.Single(experiment => children[experiment.Config.Id].Id == child.Id).ValR2;
        Assert.Equal(ranked.Select(experiment => experiment.ValR2), listed.Select(child => ScoreOf(new ServerRun(child!))));

        var all = await reader.Runs(_name);
        var parent = all.Single(each => !each.Tags.ContainsKey("mlflow.parentRunId"));
        Assert.StartsWith("&#42;not bold&#42; &#60;b&#62;&#91;nor&#93;&#40;a link", parent.Tags["mlflow.note.content"]);
        var first = new Leaderboard(sweep).Tables[0].Contenders[0];
        Assert.Contains($"/runs/{children[first.Best.Config.Id].Id}): val R² {first.ValR2:F4}", parent.Tags["mlflow.note.content"]);
        Assert.Equal(12, (await reader.History(parent, "experiments_finished"))[^1].Value);
        Assert.All(all, each => Assert.Equal(
            ("it's ours", Environment.UserName, file, commit.Expect(0).Output.Trim()),
            (each.Tags["lab"], each.Info("user_id"), each.Tags["mlflow.source.name"], each.Tags["mlflow.source.git.commit"])
        ));
        foreach (var child in children.Values)
        {
            Assert.InRange((await reader.History(child, "system/system_memory_usage_megabytes"))[0].Value, 10, 4000);
            Assert.InRange((await reader.History(child, "system/cpu_utilization_percentage"))[0].Value, 0.01, 100);
        }

        var models = sweep
            .Experiments.Select(experiment => (experiment.Folder.Root, Uri: $"runs:/{children[experiment.Config.Id].Id}/model"))
            .ToList();
        var logged = (await reader.Call($"runs/get?run_id={children[sweep.Experiments[^1].Config.Id].Id}"))["run"]!["outputs"]![
            "model_outputs"
        ]![0]!["model_id"];
        (await _sandbox.Run("export", models[0].Root, "--out", "exported")).Expect(0);
        await AssertPredictAlike([.. models, (models[^1].Root, $"models:/{logged}"), (models[0].Root, "exported")]);
    }

    private async Task AssertPredictAlike(List<(string Root, string Uri)> models)
    {
        string[] arguments = [Repository.PathOf("tests/Tracking/load_model.py"), "genotypes.csv", .. models.Select(model => model.Uri)];
        var loaded = (await _sandbox.StartProgram(_sandbox.PathOf("bin/python3"), arguments).Exit()).Expect(0);
        var theirs = JsonSerializer.Deserialize<Dictionary<string, double[]>[][]>(loaded.Output)!;
        Assert.Equal(models.Count, theirs.Length);
        foreach (var (model, orders) in models.Zip(theirs))
        {
            (await _sandbox.Run("predict", model.Root, "genotypes.csv", "--out", "ours.csv")).Expect(0);
            var ours = Sandbox
                .ReadCsv(_sandbox.PathOf("ours.csv"))
                .ToLookup(row => row["environment"], row => double.Parse(row["predicted"], null));
            foreach (var (environment, columns) in ours.SelectMany(environment => orders.Select(columns => (environment, columns))))
            {
                Assert.Equal(environment, columns[ours.Count == 1 ? "predicted" : environment.Key], (one, other) =>
                    Math.Abs(one - other) < 1e-4
                );
            }
        }
    }
}
