using GenoPheno.Genetics;
using GenoPheno.Genetics.Reading;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Planning;
using GenoPheno.Sweeps.Prediction;

namespace GenoPheno.Tests.Genetics;

/// <summary>The folders under Cases, each of which was once misread or refused.</summary>
public sealed class CaseTests : IDisposable
{
    private static readonly string Cases = Repository.PathOf("tests/Genetics/Cases");

    private readonly Sandbox _sandbox = new();

    public static TheoryData<string> WithCleanTwin { get; } =
    [
        .. Directory
            .GetDirectories(Cases)
            .Where(folder => Directory.Exists(Path.Combine(folder, "clean")))
            .Select(folder => Path.GetFileName(folder))
            .Order(),
    ];

    public void Dispose() => _sandbox.Dispose();

    [Theory, MemberData(nameof(WithCleanTwin))]
    public void A_case_gives_the_predictions_of_its_clean_twin(string name) =>
        AssertSame(TestSet(Plan($"{name}/clean")), TestSet(Plan(name, name == "line-counter" ? ["data.phenotype_ids=variety"] : [])));

    [Theory]
    [InlineData("line-counter", "'Line', 'variety'; set data.phenotype_ids")]
    [InlineData("rqtl-four-way", "AC, BC, AD and BD of a four-way cross")]
    public void A_case_with_two_readings_is_refused(string name, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Plan(name)).Message);

    [Theory]
    [InlineData("empty-column", "does not name: notes")]
    [InlineData("replicates", "replicates are averaged for 80 repeated ids")]
    [InlineData("ids-leading-zeros", "with other zeros")]
    [InlineData("plink-pheno-zero", "its 30 values of 0 are missing")]
    public void What_had_to_be_assumed_is_said(string name, string warning)
    {
        Plan(name);

        Assert.Contains(_sandbox.Warnings, said => said.Contains(warning, StringComparison.Ordinal));
    }

    [Fact]
    public void A_four_way_cross_has_a_locus_for_each_parent_once_it_is_declared()
    {
        var data = Prepared("rqtl-four-way", "g.csv", "g.csv", "data.coding=AC/BC/AD/BD");

        // The first individual's first call is 4.
        Assert.Equal(["m01=A", "m01=B", "m01=C", "m01=D"], data.Loci.Take(4));
        Assert.Equal([-1, 0, -1, 0], data.Calls.Take(4).Select(locus => locus[0]));
    }

    [Fact]
    public void A_tetraploid_table_holds_dosages() =>
        Assert.Equal(
            Sandbox
                .ReadCsv(Path.Combine(Cases, "tetraploid-table/g.csv"))
                .SelectMany(row => row.Values.Skip(1))
                .Select(cell => (int.Parse(cell, null) / 2f) - 1),
            Prepared("tetraploid-table", "g.csv", "p.csv") is var data
                ? data.Ids.SelectMany((_, individual) => data.Calls.Select(locus => locus[individual]))
                : []
        );

    [Fact]
    public void Three_spellings_of_one_assay_agree_and_only_its_six_sites_are_loci()
    {
        var loci = Prepared("proteingym", "assay.csv", "assay.csv").Loci;
        var sets = ((string[])["proteingym", "mutations-alone", "mave-nn"]).Select(name => Plan(name)).Select(TestSet).ToList();

        Assert.Equal(6, loci.DistinctBy(name => name.Split('=')[0]).Count());
        Assert.All(loci, name => Assert.Matches(@"^pos\d+(=[A-Z])?$", name));
        AssertSame(sets[0], sets[1]);
        Assert.Equal(sets[0].Select(row => row.Value), sets[2].Select(row => row.Value));
    }

    [Theory]
    [InlineData("new.raw")]
    [InlineData("new-default.raw")]
    public void A_raw_file_may_count_other_alleles_than_training_did(string file)
    {
        var model = Train(Plan("plink-raw-flip"));

        AssertSame(Predict(model, "plink-raw-flip/clean/new.raw"), Predict(model, $"plink-raw-flip/{file}"));
    }

    [Theory]
    [InlineData("iupac")]
    [InlineData("vcf-leading-phase")]
    [InlineData("plink-traw")]
    [InlineData("plink-raw-with-het")]
    public void A_model_gives_the_same_from_every_format_that_names_its_alleles_and_for_one_individual(string trainedOn)
    {
        var model = Train(Plan(trainedOn));
        var one = _sandbox.Write("one.csv", string.Join('\n', File.ReadLines(Path.Combine(Cases, "iupac/calls.csv")).Take(2)));

        var expected = Predict(model, "hapmap/calls.hmp.txt");

        Assert.All((string[])["iupac/calls.csv", "plink-ped/calls.ped", "dart/report.csv", "vcf-leading-phase/calls.vcf"], file =>
            AssertSame(expected, Predict(model, file))
        );
        AssertSame(expected[..1], Predict(model, one));
        AssertSame(Predict(model, "plink-traw/calls.traw"), Predict(model, "plink-raw-with-het/calls.raw"));
    }

    [Fact]
    public void Empty_loci_are_absent_ones_and_an_individual_with_no_calls_is_named()
    {
        var model = Train(Plan("predict-empty-calls"));

        Assert.All((string[])["absent.csv", "halfNA.csv"], file =>
            Assert.Contains(
                "it lacks 6 of the model's 12 loci: m03, m04",
                Assert.Throws<InputException>(() => Predict(model, $"predict-empty-calls/{file}")).Message
            )
        );
        Assert.Equal(6, Predict(model, "predict-empty-calls/failed.csv").Count);
        Assert.Contains("L000 has no calls", Assert.Single(_sandbox.Warnings));
    }

    /// <summary>The ids are those of release 0.1.0.</summary>
    [Theory]
    [InlineData("hapmap/clean", "a72336abc87b2a2a")]
    [InlineData("ones-and-twos/clean", "c9eced6d6efe83d2")]
    [InlineData("decomposed-accents/clean", "3b4424930dbdff86")]
    [InlineData("line-counter/clean", "a0294cd8a038872b")]
    [InlineData("bimbam/clean", "c34b317bfc3f2486")]
    [InlineData("mochi-sigma-as-locus/clean", "ddca75627d503939")]
    [InlineData("plink-fid-iid/clean", "dfcb57aca3d8c75b")]
    [InlineData("plink-pheno-zero/clean", "980ddba88af17732")]
    [InlineData("plink-raw-flip", "dce25f80ece2f25e")]
    [InlineData("ids-leading-zeros/clean", "56506e67c3008b85")]
    public void A_file_that_was_always_read_rightly_keeps_its_experiments_id(string name, string id) => Assert.Equal(id, Plan(name).Id);

    [Fact]
    public void How_the_data_were_understood_is_one_line_and_the_same_from_the_store()
    {
        var lines = Enumerable.Range(0, 2).Select(_ => Prepared("r-row-numbers", "genotypes.csv", "trial.csv").Understanding);

        Assert.Equal(
            "Genotypes: 80 individuals by 24 loci (table, individuals-in-rows, ids in 'id', coded 0/1/2, 0 calls missing). "
                + "Phenotypes: yield (ids in 'gen', replicates averaged).",
            Assert.Single(lines.Distinct())
        );
    }

    private static void AssertSame(List<(string Id, double Value)> expected, List<(string Id, double Value)> actual)
    {
        Assert.NotEmpty(expected);
        Assert.Equal(expected.Select(row => row.Id), actual.Select(row => row.Id));
        Assert.All(expected.Zip(actual), rows =>
            Assert.Equal(rows.First.Value, rows.Second.Value, 1e-5 * Math.Max(1, Math.Abs(rows.First.Value)))
        );
    }

    private static List<(string Id, double Value)> Rows(string path) =>
        Sandbox.ReadCsv(path).ConvertAll(row => (row["id"], double.Parse(row["predicted"], null)));

    private PreparedData Prepared(string name, string genotypes, string phenotypes, params string[] overrides) =>
        PreparedData.Of(
            _sandbox,
            $"genotypes: '{Path.Combine(Cases, name, genotypes)}', phenotypes: '{Path.Combine(Cases, name, phenotypes)}'",
            overrides
        );

    private ExperimentConfig Plan(string name, params string[] overrides)
    {
        var folder = Path.Combine(Cases, name);
        var file = SweepFileReader.Parse(File.ReadAllText(Path.Combine(folder, "sweep.yaml")), "sweep.yaml", folder, overrides);
        return Assert.Single(SweepPlanner.Plan(file, _sandbox.Workspace, _sandbox).Experiments);
    }

    private string Train(ExperimentConfig experiment)
    {
        if (!_sandbox.Workspace.Experiment(experiment.Id).IsFinished)
        {
            _sandbox.Train(experiment);
        }

        return _sandbox.Workspace.Experiment(experiment.Id).Root;
    }

    private List<(string Id, double Value)> TestSet(ExperimentConfig experiment) =>
        Rows(Path.Combine(Train(experiment), "predictions.csv"));

    private List<(string Id, double Value)> Predict(string model, string file)
    {
        using var csv = new StringWriter();
        Predictions.Write(
            Predictions.Load(model),
            new PredictionInput([Path.Combine(Cases, file)], new ReadingHints()),
            csv,
            _sandbox.Warnings.Add,
            Wait.Token
        );
        return Rows(_sandbox.Write("predicted.csv", csv.ToString()));
    }
}
