using System.Text.Json;
using System.Xml.Linq;
using GenoPheno.Genetics;
using GenoPheno.Models;
using GenoPheno.Reports;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Workspaces;
using GenoPheno.Tracking.Packaging;

namespace GenoPheno.Tests.Sparse;

public sealed class SparseExperimentTests : IDisposable
{
    private const string Simulated = "data: {individuals: 2000}\nparameters: {model: sparse, loci: 14, pick: random}";
    private const string Measured = "data: {genotypes: cross.csv, phenotypes: cross.csv, split: split.csv}\nparameters: {model: sparse}";

    private readonly Sandbox _sandbox = new();

    public void Dispose() => _sandbox.Dispose();

    [Fact]
    public void A_simulated_traits_interactions_are_listed_and_reported_beside_the_true_ones()
    {
        var folder = Assert.Single(Train(Simulated));

        var rows = Sandbox.ReadCsv(Path.Combine(folder.Root, "interactions.csv"));
        double[] Column(string name) => [.. rows.Select(row => double.Parse(row[name], null))];
        Assert.Equal(["loci", "order", "effect", "standard_error", "variance_share", "true_effect"], rows[0].Keys);
        Assert.Equal(Column("variance_share").OrderDescending(), Column("variance_share"));
        var largest = Column("effect").Zip(Column("true_effect"), Column("standard_error")).Take(8);
        Assert.All(largest, row => Assert.Equal(row.Second, row.First, 4 * row.Third));
        Assert.InRange(folder.ReadResult()!.Environments[0].TestR2, 0.95, 1);

        var exact = Column("true_effect").Count(effect => effect != 0);
        var section = ReportedInteractions()!;
        Assert.InRange(exact, 12, 14);
        Assert.Contains($"They include {exact} of the 14 true ones.", section.Value);
        Assert.Equal(rows[0]["loci"], section.Descendants("td").First().Value);
        Assert.Equal(14 - exact, section.Descendants("td").Count(cell => cell.Value == "not found"));
    }

    [Fact]
    public void Names_stay_text_and_the_report_does_without_a_table_that_is_damaged_or_gone()
    {
        WriteCross(shift: 0);
        var table = Path.Combine(Train(Measured)[0].Root, "interactions.csv");

        var row = Assert.Single(Sandbox.ReadCsv(table));
        Assert.Equal(("'=a,b*<i>", "2"), (row["loci"], row["order"]));
        Assert.Equal(10, double.Parse(row["effect"], null), 0.3);
        Assert.DoesNotContain("true_effect", row.Keys);
        Assert.Equal("=a,b*<i>", ReportedInteractions()!.Descendants("td").First().Value);

        File.WriteAllText(table, "loci,order,effect\nm1*m2,");
        Assert.Null(ReportedInteractions());
        File.Delete(table);
        Assert.Null(ReportedInteractions());
    }

    [Fact]
    public void Test_phenotypes_change_no_model()
    {
        (float[] Weights, double TestR2) Fitted(double shift)
        {
            WriteCross(shift);
            var folder = Train(Measured)[0];
            var tensors = StoredModel.Read(folder.Model).Model.ToTensors();
            return ([.. tensors.SelectMany(tensor => tensor.Values)], folder.ReadResult()!.Environments[0].TestR2);
        }

        var (before, after) = (Fitted(0), Fitted(50));

        Assert.NotEqual(before.TestR2, after.TestR2);
        Assert.Equal(before.Weights, after.Weights);
    }

    [Fact]
    public async Task Onnxruntime_predicts_what_the_stored_model_does_with_interactions_or_without()
    {
        await Requires.Python(_sandbox, "onnxruntime");
        var stored = Train(Simulated, "max_order=[1, 3, 4]").ConvertAll(folder => StoredModel.Read(folder.Model));
        var random = new SeededRandom(0, "genotypes");
        float[] calls = [.. Enumerable.Range(0, 5 * 14).Select(_ => (float)((2 * random.NextDouble()) - 1))];
        var genotypes = _sandbox.Write("x.json", JsonSerializer.Serialize(calls.Chunk(14)));
        var graphs = stored.Select((model, index) => _sandbox.Write($"{index}.onnx", ModelPackage.Of(model)!["model.onnx"]));

        var script = Repository.PathOf("tests/Support/run_onnx.py");
        var run = await _sandbox.StartProgram(_sandbox.PathOf("bin/python3"), [script, genotypes, .. graphs]).Exit();

        var expected = stored.SelectMany(model =>
            model.Model.ApplyTo(new ArrayGenotypes(calls, 14))
                .Predict(Samples.In(0, [0, 1, 2, 3, 4]))
                .Select(model.Card.Environments[0].Scale.Undo)
        );
        var actual = JsonSerializer.Deserialize<double[]>(run.Expect(0).Output)!;
        Assert.Equal(expected, actual, (left, right) => Math.Abs(left - right) < 1e-6);
    }

    private List<ExperimentFolder> Train(string yaml, params string[] overrides)
    {
        var plan = _sandbox.Plan(yaml, overrides);
        _sandbox.Workspace.Create().Sweep(plan.Name).Write(plan, yaml);
        plan.Experiments.ToList().ForEach(experiment => _sandbox.Train(experiment));
        return [.. plan.Experiments.Select(experiment => _sandbox.Workspace.Experiment(experiment.Id))];
    }

    private XElement? ReportedInteractions()
    {
        var sweep = _sandbox.View("sweep");
        SweepReport.Write(sweep);
        var page = XDocument.Parse(File.ReadAllText(sweep.Folder.Report));
        return page.Descendants("section").SingleOrDefault(section => section.Element("h2")!.Value == "Interactions");
    }

    /// <param name="shift">Added to the phenotypes of the test set.</param>
    private void WriteCross(double shift)
    {
        var random = new SeededRandom(0, "cross");
        var rows = Enumerable.Range(0, 300).Select(row =>
        {
            int[] x = [.. Enumerable.Range(0, 4).Select(_ => (2 * random.Next(2)) - 1)];
            return $"s{row},{string.Join(',', x)},{(10 * x[0] * x[2]) + random.NextGaussian() + (row >= 250 ? shift : 0)}\n";
        });
        _sandbox.Write("cross.csv", "id,\"=a,b\",m2,<i>,m4,height\n" + string.Concat(rows));
        var sets = Enumerable.Range(0, 300).Select(row => $"s{row},{(row < 200 ? "train" : row < 250 ? "validation" : "test")}\n");
        _sandbox.Write("split.csv", "id,set\n" + string.Concat(sets));
    }
}
