using System.Text;
using System.Text.RegularExpressions;
using CsCheck;
using GenoPheno.Genetics;
using GenoPheno.Genetics.Reading;
using GenoPheno.Genetics.Reading.Genotypes;

namespace GenoPheno.Tests.Genetics;

public sealed class FormatTests : IDisposable
{
    private static readonly SmallCross Cross = SmallCross.Draw(30, 9, seed: 0);

    private readonly Sandbox _sandbox = new();

    public void Dispose() => _sandbox.Dispose();

    [Theory]
    [MemberData(nameof(SmallCross.FormatNames), MemberType = typeof(SmallCross))]
    public void Any_cross_comes_back_as_it_was_written_and_under_the_same_hash(string format) =>
        Gen.Select(Gen.Int[15, 70], Gen.Int[8, 40], Gen.Long)
            .Check(12, drawn =>
            {
                var cross = SmallCross.Draw(drawn.Item1, drawn.Item2, drawn.Item3);

                var hash = Import(SmallCross.Formats[format](cross, _sandbox));

                Assert.Equal(cross.Values, Values(hash));
                Assert.Equal(Import(SmallCross.Formats["table 0/1/2"](cross, _sandbox)), hash);
            });

    [Theory]
    [InlineData("|i1")]
    [InlineData("|u1")]
    [InlineData("<i2")]
    [InlineData(">u2")]
    [InlineData(">i4")]
    [InlineData("<u4")]
    [InlineData("<i8")]
    [InlineData("<u8")]
    public void An_array_may_have_any_whole_type(string type)
    {
        var cross = SmallCross.Draw(30, 9, seed: 0, isComplete: true);

        Assert.Equal(cross.Values, Values(Import(_sandbox.Write("array", cross.Npy(type, hasIds: true, isFortran: type[0] == '>')))));
    }

    [Fact]
    public void Haploid_calls_and_dosages_span_the_whole_scale()
    {
        var cross = SmallCross.Draw(30, 9, seed: 0, isHaploid: true);

        Assert.All(
            (string[])[cross.Vcf("GT", ["0", "", "1", "."]), cross.Vcf("DS", ["0", "", "1", "."]), cross.Table(["BY", "", "RM", "NA"])],
            text => Assert.Equal(cross.Values, Values(Import(_sandbox.Write("haploid", text))))
        );
    }

    [Theory]
    [MemberData(nameof(SmallCross.FormatNames), MemberType = typeof(SmallCross))]
    public void Damage_gives_a_result_or_a_clear_error_and_never_a_crash(string format)
    {
        var path = SmallCross.Formats[format](Cross, _sandbox);
        var (whole, refusals) = (File.ReadAllBytes(path), 0);
        Gen.Select(Gen.Int[0, whole.Length - 1], Gen.Byte, Gen.Int[0, 2])
            .Check(40, damage =>
            {
                var (at, value, kind) = damage;
                File.WriteAllBytes(path, kind == 0 ? whole[..at] : [.. whole[..at], value, .. whole[(at + kind - 1)..]]);
                if (Record.Exception(() => Inspection.Of([path], [], new ReadingHints())) is { } error)
                {
                    Assert.StartsWith(_sandbox.Root, Assert.IsType<InputException>(error).Message);
                    refusals++;
                }
            });
        Assert.InRange(refusals, 1, 40);
    }

    [Theory]
    [InlineData("vcf calls", "1/1", "1/2", @"calls.vcf:\d+:\d+: '1/2' calls a third allele")]
    [InlineData("vcf calls", "\t1\t2\t", "\t1\t1\t", "calls.vcf:3: repeated id '1'")]
    [InlineData("vcf calls", "\tsnp2\t", "\t", "calls.vcf:5: ragged row")]
    [InlineData("npy", "(30, 9)", "(31, 9)", "plain.npy:31:1: the file is truncated")]
    [InlineData("npy", "(30, 9)", "(29, 9)", "plain.npy: the file is too long")]
    [InlineData("npy", "(30, 9), }      ", "(9999999, 9), } ", "the limit of 5,000,000 individuals")]
    [InlineData("npy", "'<f4'", "'|O8'", "two-dimensional array of plain numbers")]
    [InlineData("R/qtl csv", ",AB,", ",AX,", @"cross.csv:\d+:\d+: 'AX' would be a third allele")]
    public void A_fault_is_named_with_its_place(string format, string sound, string faulty, string message)
    {
        var path = SmallCross.Formats[format](Cross, _sandbox);
        File.WriteAllText(
            path,
            new Regex(Regex.Escape(sound)).Replace(File.ReadAllText(path, Encoding.Latin1), faulty, 1),
            Encoding.Latin1
        );

        Assert.Matches(message, Assert.Throws<InputException>(() => Import(path)).Message);
    }

    [Fact]
    public void Phenotypes_are_the_same_from_a_cross_file_a_fam_file_and_a_turned_table()
    {
        string Write(string format) => SmallCross.Formats[format](Cross, _sandbox);
        var (wide, tall) = (
            _sandbox.Write("wide.csv", SmallCross.Csv(SmallCross.Turned(Cross.Phenotypes()))),
            _sandbox.Write("tall.csv", SmallCross.Csv(Cross.Phenotypes()))
        );
        (string Genotypes, string? Phenotypes)[] pairs =
        [
            (Write("vcf calls"), tall),
            (Write("vcf calls"), wide),
            (Write("loci in rows"), wide),
            (Write("R/qtl csv"), null),
            (Write("R/qtl csvr"), null),
            (Write("plink"), _sandbox.PathOf("set.fam")),
        ];

        var data = pairs.Select(pair =>
            _sandbox
                .Plan($"data: {{genotypes: '{pair.Genotypes}', phenotypes: '{pair.Phenotypes ?? pair.Genotypes}'}}")
                .Experiments.Single()
                .Data
        );

        var (_, trait) = Assert.Single(data.Select(each => (each.Genotypes, each.Environments.Single().Trait)).Distinct());
        Assert.Equal(Enumerable.Range(0, 30).Select(Cross.Trait), _sandbox.Workspace.Datasets.GetVector<double>(trait!));
    }

    [Fact]
    public async Task What_plink_writes_reads_as_its_input_does()
    {
        // PLINK takes the id 0 for missing.
        var source = _sandbox.Write(
            "source.vcf",
            Cross.Vcf("GT", ["0/0", "0/1", "1/1", "./."]).Replace("FORMAT\t0", "FORMAT\tfirst", StringComparison.Ordinal)
        );
        string[] arguments = ["--vcf", source, "--double-id", "--memory", "256", "--make-bed", "--recode", "vcf-iid", "--out", "real"];

        (await _sandbox.StartProgram(Requires.Program("plink1.9"), arguments).Exit()).Expect(0);

        Assert.Equal(Import(source), Import(_sandbox.PathOf("real.bed")));
        Assert.Equal(Cross.Values.Select(Math.Abs), Values(Import(_sandbox.PathOf("real.vcf"))).Select(Math.Abs));
    }

    [Theory]
    [InlineData("listeria", "csv")]
    [InlineData("listeria", "csvr")]
    [InlineData("hyper", "csv")]
    public async Task What_R_qtl_writes_reads_as_R_holds_it(string cross, string format)
    {
        var script = $"""
            if (!require(qtl)) quit(status = 77)
            data({cross}); cross <- subset({cross}, chr = "-X")
            write.cross(cross, "{format}", "real")
            cat(t(pull.geno(cross)))
            """;
        var r = await _sandbox.StartProgram(Requires.Program("Rscript"), [_sandbox.Write("write.R", script)]).Exit();
        Requires.Installed(r.ExitCode != 77, "R/qtl");

        var values = Values(Import(_sandbox.PathOf("real.csv")));

        // R counts 1 to 3 from the cross's first allele, which need not be first in the alphabet.
        var expected = r.Expect(0).Output.Split(' ').Select(code => code is "1" or "2" or "3" ? code[0] - '2' : float.NaN).ToList();
        Assert.True(expected.SequenceEqual(values) || expected.Select(value => -value).SequenceEqual(values));
    }

    [Theory]
    [InlineData("bbqtl/qtls_li_hq.csv", "bbqtl/qtls_li_hq.csv", 19_833, 83, 1)]
    [InlineData("bloom2013/BYxRM_GenoData.txt.gz", "bloom2013/BYxRM_PhenoData.txt.gz", 1008, 11_623, 46)]
    [InlineData("poelwijk2019/Poelwijk2019.csv", "poelwijk2019/Poelwijk2019.csv", 8192, 13, 1)]
    public async Task Inspect_understands_the_public_data_unchanged(
        string genotypes,
        string phenotypes,
        int individuals,
        int loci,
        int traits
    )
    {
        var facts = await _sandbox.Json("inspect", Repository.SharedData(genotypes), Repository.SharedData(phenotypes));

        int Count(string name) => facts.GetProperty("genotypes").GetProperty(name).GetInt32();
        Assert.Equal((individuals, loci, traits), (Count("individuals"), Count("loci"), facts.GetProperty("traits").GetArrayLength()));
        Assert.False(Directory.Exists(_sandbox.Workspace.Root));
    }

    private string Import(string path) =>
        GenotypeImporter.Import([path], new ReadingContext(new ReadingHints()), _sandbox.Workspace.Datasets, _ => { }).Hash;

    private List<float> Values(string hash)
    {
        using var matrix = _sandbox.Workspace.Datasets.OpenGenotypes(hash);
        int[] loci = [.. Enumerable.Range(0, matrix.Manifest.Loci.Count)];
        return
        [
            .. Enumerable
                .Range(0, matrix.Manifest.Individuals)
                .SelectMany(individual =>
                {
                    var row = new float[loci.Length];
                    matrix.Read(individual, loci, row);
                    return row;
                }),
        ];
    }
}
