using GenoPheno.Genetics;
using GenoPheno.Genetics.Reading;
using GenoPheno.Sweeps.Prediction;

namespace GenoPheno.Tests.Genetics;

/// <summary>Sites with more than two alleles, and the assays that have them.</summary>
public sealed class ManyAlleleTests : IDisposable
{
    private const string Assay = "genotypes: assay, phenotypes: assay, environments: [fitness]";

    private static readonly string[] Variants =
    [
        .. from second in "KRE" from fourth in "AW" from fifth in "YN*LPQGS" select $"M{second}T{fourth}{fifth}",
    ];

    private readonly Sandbox _sandbox = new();

    public void Dispose() => _sandbox.Dispose();

    [Theory]
    [InlineData("aa_seq,fitness,sigma", "{seq},{y},0.1")]
    [InlineData("nt_seq aa_seq Nham_aa WT STOP mean_count fitness sigma", "{dna} {seq} 1 NA FALSE 12.5 {y} 0.1")]
    [InlineData("set,x,dy,fitness", "training,{seq},0.5,{y}")]
    [InlineData("Variants,HD,fitness", "{seq},1,{y}")]
    [InlineData("mutant,fitness", "{mutations},{y}")]
    [InlineData("hgvs_pro,fitness", "{hgvs},{y}")]
    [InlineData("pos1,pos2,pos3,pos4,pos5,sequences,fitness", "{sites},{seq},{y}")]
    public void An_assay_has_a_locus_for_each_allele_of_a_site_that_varies(string header, string line)
    {
        Write(header, line);

        var data = PreparedData.Of(_sandbox, Assay);

        Assert.Equal(["pos2=E", "pos2=K", "pos2=R", "pos4", .. "*GLNPQSY".Select(residue => $"pos5={residue}")], data.Loci);
        Assert.Equal(Variants.Select(variant => variant[4] == 'N' ? 1f : -1), data.Calls[7]);
        Assert.Equal(Variants.Select(variant => variant[3] == 'W' ? 1f : -1), data.Calls[3]);
    }

    [Theory]
    [InlineData("K2R\nA2E", "", "site 2 starts from A here, and from K elsewhere")]
    [InlineData("K2R\nT3A", "data.reference=MMKT", "and from M in data.reference")]
    [InlineData("K2R\n3A", "", "set data.reference")]
    [InlineData("K2R\nT3A\nT3_A4insG", "", "neither WT nor substitutions")]
    public void Mutations_must_refer_to_one_sequence(string mutations, string setting, string message)
    {
        _sandbox.Write("assay", "mutant,fitness\n" + string.Concat(mutations.Split('\n').Select((cell, row) => $"{cell},{row}.5\n")));

        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => PreparedData.Of(_sandbox, Assay, setting.Length > 0 ? [setting] : [])).Message
        );
    }

    [Theory]
    [InlineData("seq,fitness", "{seq},{y}")]
    [InlineData("mutant,fitness", "{mutations},{y}")]
    public void New_variants_may_be_sequences_or_mutations_and_a_new_allele_is_named(string header, string line)
    {
        Write(header, line);
        var model = Train($"data: {{{Assay}}}");
        var all = Predict(model, $"seq\n{string.Join('\n', Variants)}\n");

        Assert.Equal([all[25]], Predict(model, $"seq\n{Variants[25]}\n"));
        Assert.Empty(_sandbox.Warnings);
        Assert.Equal([all[25], all[0]], Predict(model, "mutant\nK2R:A4W:Y5N\nWT\n", new ReadingHints { Reference = Variants[0] }));
        Assert.Single(Predict(model, "seq\nMHTCY\n"));
        Assert.EndsWith("training never saw 2 alleles, whose effects are unknown: pos2=H, pos4=C", Assert.Single(_sandbox.Warnings));
        Assert.Contains("have 4 sites", Assert.Throws<InputException>(() => Predict(model, "seq\nKTAY\n")).Message);
    }

    [Fact]
    public void A_VCFs_site_with_three_alleles_is_the_same_whole_and_from_batches_that_each_have_two()
    {
        static string Vcf(string samples, string alternatives, string calls) =>
            $"#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT {samples}\n1 5 . A {alternatives} . . . GT {calls}\n".Replace(' ', '\t');
        _sandbox.Write("whole", Vcf("a b c d e", "G,T", "0/0 0/1 ./. 2|2 0/2"));
        _sandbox.Write("part1", Vcf("a b c", "G", "0/0 0/1 ./."));
        _sandbox.Write("part2", Vcf("d e", "T", "1|1 0/1"));
        _sandbox.Write("p", "id,y\na,1.5\nb,2.5\n");

        Assert.All((string[])["whole", "'part*'"], files =>
        {
            var data = PreparedData.Of(_sandbox, $"genotypes: {files}, phenotypes: p");
            Assert.Equal(["1:5=A", "1:5=G", "1:5=T"], data.Loci);
            Assert.Equal(
                [
                    [1, 0, float.NaN, -1, 0],
                    [-1, 0, float.NaN, -1, -1],
                    [-1, -1, float.NaN, 1, 0],
                ],
                data.Calls
            );
        });
    }

    [Fact]
    public async Task On_each_public_landscape_linear_is_as_good_as_scikit_learns_ridge_and_takes_new_sequences()
    {
        string[] landscapes =
        [
            .. ((string[])["Bank2016a", "Lite2020_ParD2", "Wong2018_brca2"]).Select(name =>
                Repository.SharedData($"landscapes/{name}.csv")
            ),
        ];
        await Requires.Python(_sandbox, "sklearn");
        var (arguments, scores) = (new List<string>(), new List<double>());
        foreach (var landscape in landscapes)
        {
            var rows = File.ReadAllLines(landscape)[1..];
            var sets = new SeededRandom(0, "sets").Shuffled(
                rows.Select(
                    (_, row) =>
                        (row % 6) switch
                        {
                            0 => "test",
                            1 => "validation",
                            _ => "train",
                        }
                )
            );
            var split = _sandbox.Write($"split{scores.Count}", "id,set\n" + string.Concat(sets.Select((set, row) => $"{row},{set}\n")));
            var model = Train($"data: {{genotypes: '{landscape}', phenotypes: '{landscape}', split: '{split}'}}");
            var tested = Sandbox.ReadCsv(Path.Combine(model, "predictions.csv"));
            var (observed, predicted) = (
                tested.ConvertAll(row => double.Parse(row["observed"], null)),
                tested.ConvertAll(row => double.Parse(row["predicted"], null))
            );
            var mean = observed.Average();
            scores.Add(
                1
                    - (
                        observed.Zip(predicted, (one, other) => Math.Pow(one - other, 2)).Sum()
                        / observed.Sum(value => Math.Pow(value - mean, 2))
                    )
            );
            arguments.AddRange([landscape, split]);

            var sequence = rows[int.Parse(tested[0]["id"], null)].Split(',')[0];
            Assert.Equal(tested[0]["predicted"], Predict(model, $"sequences\n{sequence}\n-{sequence[1..]}\n")[0]);
            Assert.EndsWith("whose effects are unknown: pos1=-", _sandbox.Warnings[^1]);
        }

        var python = await _sandbox
            .StartProgram(_sandbox.PathOf("bin/python3"), [Repository.PathOf("tests/Genetics/one_hot_ridge.py"), .. arguments])
            .Exit();

        var expected = python.Expect(0).Output.Trim().Split('\n').Select(score => double.Parse(score, null)).ToList();
        TestContext.Current.TestOutputHelper!.WriteLine(string.Join(", ", expected.Zip(scores)));
        Assert.Equal(expected, scores, (one, other) => Math.Abs(one - other) <= 0.01);
    }

    private void Write(string header, string line)
    {
        var names = "M Met K Lys R Arg E Glu A Ala W Trp Y Tyr N Asn * Ter L Leu P Pro Q Gln G Gly S Ser"
            .Split(' ')
            .Chunk(2)
            .ToDictionary(pair => pair[0][0], pair => pair[1]);
        string Row(string variant, int row)
        {
            var changes = variant
                .Index()
                .Where(site => site.Item != Variants[0][site.Index])
                .Select(site => (From: Variants[0][site.Index], At: site.Index + 1, To: site.Item))
                .ToList();
            return new System.Text.StringBuilder(line)
                .Replace("{seq}", variant)
                .Replace("{sites}", string.Join(',', variant.ToCharArray()))
                .Replace("{dna}", string.Concat(variant.Select(residue => $"{"ACGT"[residue % 4]}{"ACGT"[residue / 4 % 4]}A")))
                .Replace(
                    "{mutations}",
                    row == 0 ? "WT" : string.Join(':', changes.Select(change => $"{change.From}{change.At}{change.To}"))
                )
                .Replace(
                    "{hgvs}",
                    row == 0
                        ? "_wt"
                        : $"p.[{string.Join(';', changes.Select(change => $"{names[change.From]}{change.At}{names[change.To]}"))}]"
                )
                .Replace("{y}", $"{variant.Sum(residue => residue % 7) + (row % 3 / 4.0)}")
                .ToString();
        }

        _sandbox.Write("assay", $"{header}\n{string.Join('\n', Variants.Select(Row))}\n");
    }

    private string Train(string yaml)
    {
        var experiment = _sandbox.Plan($"{yaml}\nparameters: {{model: linear}}").Experiments.Single();
        _sandbox.Train(experiment);
        return _sandbox.Workspace.Experiment(experiment.Id).Root;
    }

    private string[] Predict(string model, string table, ReadingHints? hints = null)
    {
        using var csv = new StringWriter();
        Predictions.Write(
            Predictions.Load(model),
            new PredictionInput([_sandbox.Write("new", table)], hints ?? new()),
            csv,
            _sandbox.Warnings.Add,
            Wait.Token
        );
        return [.. csv.ToString().Split('\n')[1..^1].Select(row => row.Split(',')[^1])];
    }
}
