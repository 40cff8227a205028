using GenoPheno.Genetics;
using GenoPheno.Genetics.Reading;
using GenoPheno.Genetics.Storage;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Prediction;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Tests.Sweeps;

public sealed class PredictionTests : IDisposable
{
    private static readonly SmallCross Cross = SmallCross.Draw(80, 10, seed: 3);
    private static readonly string[] Counts = ["0", "1", "2", "NA"];
    private static readonly string[] Calls = ["0/0", "0/1", "1/1", "./."];

    private readonly Sandbox _sandbox = new();

    public void Dispose() => _sandbox.Dispose();

    [Theory]
    [InlineData("{model: linear}")]
    [InlineData("{model: pairwise, loci: 6, pick: random}")]
    [InlineData("{model: attention, epochs: 2}")]
    [InlineData("{model: multi-attention, dim: one-hot, epochs: 2}")]
    public void Every_format_reproduces_the_test_sets_predictions(string parameters)
    {
        var folder = Train(Cross.Table(Counts), parameters);
        var expected = Sandbox
            .ReadCsv(folder.Predictions)
            .Select(row => $"{row["id"]},{row["environment"]},{row["predicted"]}")
            .ToHashSet();

        Assert.Equal(12, expected.Count);
        Assert.All(SmallCross.Formats.Values, write => Assert.Superset(expected, Predict(folder, write(Cross, _sandbox)).ToHashSet()));
    }

    [Fact]
    public void Loci_are_matched_by_name_and_alleles_by_the_training_coding()
    {
        var folder = Train(Cross.Vcf("GT", Calls));
        var expected = Predict(folder, "training");
        var swapped = Cross.Vcf("GT", ["1/1", "0/1", "0/0", "./."], reference: "G", alternative: "A").Split('\n');

        Assert.Equal(expected, Predict(folder, _sandbox.Write("new", string.Join('\n', [.. swapped[..3], .. swapped[3..].Reverse()]))));
        Assert.Empty(_sandbox.Warnings);
        Assert.Contains("'snp1' has the alleles A/T here, and had A/G", Refusal(folder, Cross.Vcf("GT", Calls, alternative: "T")));
    }

    [Theory]
    [InlineData("0 1 2 NA", 1)]
    [InlineData("B H R NA", 0)]
    [InlineData("B H R NA", 2)]
    public void One_individual_that_shows_one_genotype_is_read_as_the_training_data_were(string spelt, int call)
    {
        var (spellings, lone) = (spelt.Split(' '), Enumerable.Repeat<int?>(call, 10).ToArray());
        var folder = Train(Cross.Table(spellings));

        var inCompany = Predict(folder, _sandbox.Write("many", new SmallCross([lone, .. Cross.Calls]).Table(spellings)));

        Assert.Equal(inCompany[..2], Predict(folder, _sandbox.Write("one", new SmallCross([lone]).Table(spellings))));
    }

    [Fact]
    public void A_backcross_with_no_second_homozygote_keeps_its_heterozygotes()
    {
        var backcross = new SmallCross([.. Cross.Calls.Select(row => row.Select(call => call == 2 ? 1 : call).ToArray())]);
        string[] letters = ["A", "H", "B", "NA"];
        var counted = Train(Cross.Table(Counts));

        Assert.Equal(
            Predict(counted, _sandbox.Write("letters", backcross.Table(letters))),
            Predict(counted, _sandbox.Write("counts", backcross.Table(Counts)))
        );
        Assert.Contains("set data.coding", Refusal(Train(Cross.Table(letters), "{model: pairwise}"), backcross.Table(Counts)));
    }

    [Fact]
    public void Low_dosages_are_read_as_the_training_data_were()
    {
        var (folder, low) = (Train(Cross.Table(Counts)), new SmallCross(Cross.Calls[..5]));
        string[] dosages = ["0.02", "0.4", "0.98", "."];

        var expected = Predict(folder, _sandbox.Write("signed", low.Table(["-0.98", "-0.6", "-0.02", "."])));

        Assert.Equal(expected, Predict(folder, _sandbox.Write("table", low.Table(dosages))));
        Assert.Equal(expected, Predict(folder, _sandbox.Write("vcf", low.Vcf("DS", dosages))));
    }

    [Fact]
    public void A_model_knows_the_alleles_of_its_own_file_though_another_gave_the_same_data()
    {
        var (unnamed, named) = (Train(Cross.Table(Counts)), Train(Cross.Vcf("GT", Calls), "{model: pairwise}"));
        var bed = SmallCross.Formats["plink"](Cross, _sandbox);
        _sandbox.Write("set.bim", File.ReadAllText(_sandbox.PathOf("set.bim")).Replace("G\tA", "T\tC", StringComparison.Ordinal));

        Assert.Equal(new Alleles("A", "G"), StoredModel.Read(named.Model).Card.Loci[0].Alleles);
        Assert.Contains("--ignore-alleles", Assert.Throws<InputException>(() => Predict(unnamed, bed)).Message);
    }

    [Fact]
    public void A_few_missing_loci_are_named_and_take_their_means_and_many_are_refused()
    {
        var folder = Train(Cross.Table(Counts));
        string Without(int loci) => new SmallCross([.. Cross.Calls.Select(row => row[..^loci])]).Table(Counts);
        var blanked = Predict(
            folder,
            _sandbox.Write("blank", new SmallCross([.. Cross.Calls.Select(row => (int?[])[.. row[..^1], null])]).Table(Counts))
        );

        Assert.Equal(blanked, Predict(folder, _sandbox.Write("short", Without(1))));
        Assert.Equal(2, _sandbox.Warnings.Count);
        Assert.All(_sandbox.Warnings, warning => Assert.Contains("lacks 1 of the model's 10 loci: snp10", warning));
        Assert.Contains("lacks 4 of the model's 10 loci: snp7, snp8", Refusal(folder, Without(4)));
        Assert.Contains("without names on both sides", Refusal(folder, Without(1).Split('\n', 2)[1]));
    }

    [Fact]
    public async Task The_command_needs_only_the_experiments_folder()
    {
        var folder = Train(Cross.Table(Counts));
        var expected = Predict(folder, "training");
        Directory.Move(folder.Root, _sandbox.PathOf("kept"));
        Directory.Delete(_sandbox.Workspace.Root, recursive: true);

        (await _sandbox.Run("predict", "kept", "training", "--out", "out.csv")).Expect(0);

        Assert.Equal(expected, File.ReadAllLines(_sandbox.PathOf("out.csv")));
        Assert.Contains("not the folder of a finished experiment", (await _sandbox.Run("predict", ".", "training")).Expect(2).Errors);
    }

    private ExperimentFolder Train(string genotypes, string parameters = "{model: linear}")
    {
        _sandbox.Write("training", genotypes);
        _sandbox.Write("traits", SmallCross.Csv(Cross.Phenotypes()));
        var experiment = _sandbox.Plan($"data: {{genotypes: training, phenotypes: traits}}\nparameters: {parameters}").Experiments[0];
        _sandbox.Train(experiment);
        return _sandbox.Workspace.Experiment(experiment.Id);
    }

    private string[] Predict(ExperimentFolder folder, string genotypes)
    {
        using var csv = new StringWriter();
        Predictions.Write(
            Predictions.Load(folder.Root),
            new PredictionInput([_sandbox.PathOf(genotypes)], new ReadingHints()),
            csv,
            _sandbox.Warnings.Add,
            Wait.Token
        );
        return csv.ToString().Split('\n')[..^1];
    }

    private string Refusal(ExperimentFolder folder, string genotypes) =>
        Assert.Throws<InputException>(() => Predict(folder, _sandbox.Write("refused", genotypes))).Message;
}
