using System.Text;
using System.Text.Json.Nodes;
using GenoPheno.Genetics;
using GenoPheno.Genetics.Storage;
using GenoPheno.Reports;
using GenoPheno.Sweeps.Files;
using Json.Schema;
using YamlDotNet.Serialization;

namespace GenoPheno.Tests.EndToEnd;

public sealed class BundledSweepTests : IDisposable
{
    private readonly Sandbox _sandbox = new();

    public static TheoryData<string> Examples =>
        [
            .. Directory
                .GetFiles(Repository.PathOf("sweeps"), "*.yaml", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(Repository.PathOf("sweeps"), path).Replace('\\', '/'))
                .Where(path => !path.Contains("results/", StringComparison.Ordinal) && !path.StartsWith("own/", StringComparison.Ordinal)),
        ];

    /// <summary>
    /// A hash of each file's experiment ids, in order, as the release that first had the file planned them. The quickstart has gained
    /// three.
    /// </summary>
    private static Dictionary<string, string> ReleasedIds =>
        File.ReadLines(Repository.PathOf("tests/Compatibility/bundled-ids.txt"))
            .Select(line => line.Split(' '))
            .ToDictionary(cells => cells[0], cells => cells[1]);

    public void Dispose() => _sandbox.Dispose();

    [Theory]
    [MemberData(nameof(Examples))]
    public async Task It_fits_the_schema_plans_at_full_size_and_runs_when_shrunk(string example)
    {
        var file = (await _sandbox.Run("init", example)).Expect(0).Output.Trim();
        var yaml = File.ReadAllText(_sandbox.PathOf(file));
        Assert.EndsWith(File.ReadAllText(Repository.PathOf($"sweeps/{example}")), yaml);
        Assert.True(Fits(yaml, File.ReadAllText(_sandbox.PathOf(yaml.Split('\n')[0].Split("$schema=")[1]))));
        var isYeast = yaml.Contains("geno_data", StringComparison.Ordinal);
        if (isYeast)
        {
            Assert.Contains("https://doi.org/10.5061/dryad.1rn8pk0vd", Assert.Throws<InputException>(() => _sandbox.Plan(yaml)).Message);
            WriteSmallPanel();
        }

        var cross = SmallCross.Draw(60, 9, seed: 0);
        _sandbox.Write("genotypes.csv", cross.Table(["0", "1", "2", "NA"]));
        _sandbox.Write("phenotypes.csv", SmallCross.Csv(cross.Phenotypes()));
        var plan = _sandbox.Plan(yaml);
        var ids = plan.Experiments.Select(experiment => experiment.Id).SkipLast(example == "quickstart.yaml" ? 3 : 0);
        Assert.Equal(ReleasedIds[example], new ContentHash().Add(ids).ToString());
        string[] shrunk =
        [
            "individuals=200",
            "epochs=1",
            "loci=8",
            "epsilon=0.3",
            "train_size=50",
            "held_out_size=[0, 10]",
            "seed=0",
            "trials=2",
            $"held_out={(isYeast ? "23C" : "23")}",
        ];
        var sets = shrunk
            .Where(set => yaml.Contains($" {set.Split('=')[0]}:", StringComparison.Ordinal))
            .Select(set => set.Replace("individuals", "data.individuals", StringComparison.Ordinal))
            .Concat(isYeast ? ["train_size=50", "data.environments=[23C, 37C]"] : []);

        var sweep = _sandbox.Sweep(yaml, [.. sets]);
        SweepReport.Write(sweep);

        Assert.All(sweep.Experiments, experiment => Assert.NotNull(experiment.Result));
        Assert.Empty(sweep.MissingAnalyses());
        Assert.Equal(
            plan.Experiments.Select(experiment => experiment.ModelName).Distinct(),
            _sandbox.Results(plan.Name).Select(row => row["model"]).Distinct()
        );
        Assert.All(plan.Figures, figure =>
            Assert.True(File.Exists(Path.Combine(_sandbox.Workspace.Sweep(plan.Name).Figures, $"{figure.Y}-by-{figure.X}.png")))
        );
    }

    [Theory]
    [InlineData("parameters: {epsilom: 1}")]
    [InlineData("parameters: {epsilon: [0.5, 2]}")]
    [InlineData("cases: [{model: lineer}]")]
    [InlineData("parameters: {seed: {uniform: [0, 1]}}")]
    [InlineData("data: {prune: high}")]
    public void The_schema_refuses_what_the_reader_does(string yaml)
    {
        Assert.False(Fits(yaml, SweepSchema.Json()));
        Assert.Throws<InputException>(() => _sandbox.Plan(yaml));
    }

    [Fact]
    public async Task Init_overwrites_nothing()
    {
        _sandbox.Write("quickstart.yaml", "mine");

        Assert.Contains("exists already", (await _sandbox.Run("init")).Expect(2).Errors);
        Assert.Equal("mine", File.ReadAllText(_sandbox.PathOf("quickstart.yaml")));
    }

    private static bool Fits(string yaml, string schema)
    {
        var document = new DeserializerBuilder().WithAttemptingUnquotedStringTypeDeserialization().Build().Deserialize<object>(yaml);
        return JsonSchema
            .FromText(schema)
            .Evaluate(JsonNode.Parse(new SerializerBuilder().JsonCompatible().Build().Serialize(document)))
            .IsValid;
    }

    /// <summary>In Dryad's layout, with just enough segregants for the largest held_out_size.</summary>
    private void WriteSmallPanel()
    {
        var panel = SmallCross.Draw(12_000, 8, seed: 0, isHaploid: true, isComplete: true);
        void Write(string name, IEnumerable<string[]> rows) =>
            _sandbox.Write(
                $"data/{name}.txt.gz",
                SmallCross.Gzip(
                    Encoding.UTF8.GetBytes(SmallCross.Csv(rows).Replace(',', '\t').Replace("\n", "\r\n", StringComparison.Ordinal))
                )
            );
        foreach (var (part, rows) in panel.Rows(["0.002", "", "0.997", ""]).Chunk(2400).Index())
        {
            Write($"geno_data_{part + 1}", rows);
        }

        var environments = "23C 25C 27C 30C 33C 35C 37C cu suloc ynb eth gu li mann mol raff sds 4NQO".Split(' ');
        List<string[]> fitness =
        [
            ["Number", "Fitness", "Std Error"],
            .. panel.Calls.Select((_, id) => new[] { $"{id}", id % 99 == 5 ? "nan" : $"{panel.Trait(id) / 100}", "0.01" }),
        ];
        Array.ForEach(environments, environment => Write($"pheno_data_{environment}", fitness));
        _sandbox.Write(
            "data/qtls.tsv",
            "Environment\tSNP_index\tEffect\n"
                + string.Concat(environments.Select(name => $"{name}\t1\t0.1\n{name}\t{3 + name.Length}\t0.1\n"))
                    .Replace("\t8\t", "\t7\t", StringComparison.Ordinal)
        );
    }
}
