using System.Text.Json;
using GenoPheno.Models;
using GenoPheno.Models.Export;
using GenoPheno.Models.Storage;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Tests.Rivals;

/// <summary>What the seam expects of every model.</summary>
[Collection(BoostedTests.LightGbm)]
public sealed class ContractTests : IDisposable
{
    // Whole calls, heterozygotes, and a few as they are filled in for missing ones.
    private static readonly Panel Cross =
        Panel.Draw(500, 7, Panel.Epistatic, call: random => random.Next(20) == 0 ? 0.17f : random.Next(3) - 1);

    private static readonly Dictionary<string, (string Model, (string, ParameterValue)[] Given)> Cases = new()
    {
        ["GBLUP"] = ("kernel", [("kernel", "linear")]),
        ["kernel"] = ("kernel", []),
        ["boosted"] = ("boosted", []),
        ["mlp"] = ("mlp", [("width", 21), ("layers", 3), ("epochs", 25), ("batch_size", 32), ("learning_rate", 0.01)]),
    };

    private readonly Sandbox _sandbox = new();

    public static TheoryData<string> Names => [.. Cases.Keys];

    public void Dispose() => _sandbox.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void It_learns_and_then_predicts_and_gives_effects_from_its_file(string name)
    {
        var (model, fitting) = Prepare(name, Cross);
        using var fit = model.Fit(fitting);
        var loaded = model.Load(fitting.Setting, new SavedModel(Safetensors.Read(Saved(fit.Model)), fitting.LocusNames, "", null));
        using var predictor = loaded.ApplyTo(Cross.Data.Genotypes);

        // The loci alone explain 0.47 of the variance, and with their interaction 0.91.
        var validation = Cross.Data.ValuesOf(Cross.Data.Validation);
        var (least, most) = name == "GBLUP" ? (0.3, 0.6) : (0.8, 1);
        Assert.InRange(Score.RSquared(validation.Targets, predictor.Predict(validation)), least, most);
        Assert.Equal(fit.Predictor.Predict(Cross.Everybody), predictor.Predict(Cross.Everybody));
        Assert.Equal(
            loaded.EffectsByPrediction(Cross.Calls[..20], 0, 1).SelectMany(effects => effects),
            loaded.Effects(Cross.Calls[..20], 0).SelectMany(effects => effects),
            (expected, actual) => Math.Abs(expected - actual) < 1e-5
        );
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_number_of_threads_changes_no_bit(string name)
    {
        // Large enough for every model to share its work out.
        var wide = name == "boosted" ? Panel.Draw(4000, 500, Panel.Epistatic) : Panel.Draw(300, 700, Panel.Epistatic);
        var (model, fitting) = Prepare(name, wide, ("trees", 6), ("width", 130), ("epochs", 2), ("batch_size", 150));

        using var alone = model.Fit(fitting);
        using var shared = model.Fit(fitting with { Threads = () => 3, Means = fitting.Means with { Threads = 3 } });

        Assert.Equal(Saved(alone.Model), Saved(shared.Model));
        Assert.Equal(alone.Predictor.Predict(wide.Everybody), shared.Predictor.Predict(wide.Everybody));
    }

    [Theory]
    [InlineData("kernel")]
    [InlineData("boosted")]
    [InlineData("mlp")]
    public void It_reports_progress_and_stops_at_the_step_at_which_it_is_asked_to(string name)
    {
        var (model, fitting) = Prepare(name, Cross);
        using var stop = new CancellationTokenSource();
        var shares = new List<double>();
        var watched = fitting with
        {
            Stop = stop.Token,
            Report = progress =>
            {
                shares.Add(progress.Share);
                if (progress.Share > 0.1)
                {
                    stop.Cancel();
                }
            },
        };

        Assert.Throws<OperationCanceledException>(() => model.Fit(watched));

        Assert.Equal(shares.Order(), shares);
        Assert.Single(shares, share => share > 0.1);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void With_nothing_to_learn_from_it_still_predicts_numbers(string name)
    {
        Panel[] panels =
        [
            Panel.Draw(30, 4, Panel.Epistatic, call: _ => 1),
            Panel.Draw(30, 4, _ => 0, noise: 0),
            .. Enumerable.Range(0, 4).Select(count => Cross with { Data = Cross.Data with { Train = Cross.Data.Train[..count] } }),
        ];

        Assert.All(panels, panel =>
        {
            var (model, fitting) = Prepare(name, panel, ("epochs", 2));
            using var fit = model.Fit(fitting);
            Assert.All(fit.Predictor.Predict(panel.Everybody), predicted => Assert.InRange(predicted, -5, 5));
        });
    }

    [Theory]
    [InlineData("kernel")]
    [InlineData("boosted")]
    [InlineData("mlp, epochs: 3")]
    public void Changing_the_test_phenotypes_changes_no_weight(string model)
    {
        var cross = SmallCross.Draw(120, 6, seed: 0);
        _sandbox.Write("genotypes.csv", cross.Table(["0", "1", "2", "NA"]));
        var (phenotypes, yaml) = (cross.Phenotypes(), "name: leak\ndata: {genotypes: genotypes.csv, phenotypes: traits.csv}\n");
        (float[] Weights, string[] Tested, double Score) Train()
        {
            _sandbox.Write("traits.csv", SmallCross.Csv(phenotypes));
            var config = _sandbox.Plan($"{yaml}parameters: {{model: {model}}}").Experiments.Single();
            var (result, folder) = (_sandbox.Train(config), _sandbox.Workspace.Experiment(config.Id));
            float[] weights = [.. Safetensors.Read(File.ReadAllBytes(folder.Model)).Tensors.SelectMany(tensor => tensor.Values)];
            return (weights, [.. Sandbox.ReadCsv(folder.Predictions).Select(row => row["id"])], result.Environments[0].TestR2);
        }

        var before = Train();
        phenotypes.FindAll(row => before.Tested.Contains(row[0])).ForEach(row => row[1] = $"{row[0]}.5");
        var after = Train();

        Assert.Equal(before.Weights, after.Weights);
        Assert.NotEqual(before.Score, after.Score);
    }

    [Fact]
    public async Task Onnxruntime_predicts_the_same()
    {
        await Requires.Python(_sandbox, "onnxruntime");
        var expected = new List<float>();
        foreach (var name in Cases.Keys)
        {
            var (model, fitting) = Prepare(name, Cross);
            using var fit = model.Fit(fitting);
            var graph = new OnnxGraph();
            graph.Output("predicted", ((IExportable)fit.Model).Express(graph, graph.Input("genotypes", Cross.Loci)).Single());
            _sandbox.Write(name, graph.ToBytes("0"));
            expected.AddRange(fit.Predictor.Predict(Cross.Everybody));
        }

        var (script, calls) = (Repository.PathOf("tests/Support/run_onnx.py"), JsonSerializer.Serialize(Cross.Calls));
        var run = await _sandbox
            .StartProgram(_sandbox.PathOf("bin/python3"), [script, _sandbox.Write("calls", calls), .. Cases.Keys])
            .Exit();

        Panel.AssertClose(JsonSerializer.Deserialize<double[]>(run.Expect(0).Output)!, [.. expected], 1e-4);
    }

    private static (Model Model, Fitting Fitting) Prepare(string name, Panel panel, params (string, ParameterValue)[] more)
    {
        var model = Catalogue.BuiltIn.Named(Cases[name].Model);
        return (model, panel.For(model, [.. Cases[name].Given, .. more]));
    }

    private static byte[] Saved(IFittedModel model)
    {
        using var file = new MemoryStream();
        new Safetensors([.. model.ToTensors()], new Dictionary<string, string>()).Write(file);
        return file.ToArray();
    }
}
