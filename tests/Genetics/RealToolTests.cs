namespace GenoPheno.Tests.Genetics;

/// <summary>Files as the programs themselves write them.</summary>
public sealed class RealToolTests : IDisposable
{
    private static readonly SmallCross Cross = SmallCross.Draw(30, 9, seed: 0);
    private static readonly string[] Ids = [.. Enumerable.Range(0, 30).Select(id => $"L{id}")];

    private readonly Sandbox _sandbox = new();

    public RealToolTests()
    {
        var vcf = Cross.Vcf("GT", ["0/0", "0/1", "1/1", "./."]).Split('\n');
        _sandbox.Write("source.vcf", string.Join('\n', [vcf[0], string.Join('\t', [.. vcf[2].Split('\t')[..9], .. Ids]), .. vcf[3..]]));
        _sandbox.Write("p", "FID IID y\n" + string.Concat(Ids.Index().Reverse().Select(id => $"F {id.Item} {Cross.Trait(id.Index)}\n")));
    }

    public void Dispose() => _sandbox.Dispose();

    [Theory]
    [InlineData("", "real.ped", "real.ped")]
    [InlineData("12 tab", "real.ped", "p")]
    [InlineData("compound-genotypes", "real.ped", "p")]
    [InlineData("transpose", "real.tped", "real.tfam")]
    [InlineData("A", "real.raw", "real.raw")]
    [InlineData("AD include-alt", "real.raw", "p")]
    [InlineData("A-transpose", "real.traw", "p")]
    public async Task What_plink_recodes_reads_as_its_input_does(string format, string genotypes, string phenotypes)
    {
        string[] arguments =
        [
            .. $"--vcf source.vcf --const-fid F --pheno p --allow-no-sex --memory 256 --out real --recode {format}".TrimEnd().Split(' '),
        ];

        (await _sandbox.StartProgram(Requires.Program("plink1.9"), arguments).Exit()).Expect(0);

        AssertCross(PreparedData.Of(_sandbox, $"genotypes: {genotypes}, phenotypes: {phenotypes}"));
    }

    [Fact]
    public async Task What_vcftools_writes_reads_as_its_input_does()
    {
        async Task Run(string arguments) =>
            (await _sandbox.StartProgram(Requires.Program("vcftools"), $"--vcf source.vcf {arguments}".Split(' ')).Exit()).Expect(0);
        _sandbox.Write("first", string.Join('\n', Ids[..11]));

        await Run("--012");
        await Run("--keep first --recode --out batch1");
        await Run("--remove first --recode --out batch2");

        AssertCross(PreparedData.Of(_sandbox, "genotypes: out.012, phenotypes: p"));
        AssertCross(PreparedData.Of(_sandbox, "genotypes: 'batch*.vcf', phenotypes: p"));
    }

    [Fact]
    public async Task R_qtls_inbred_lines_of_1_and_2_read_as_R_holds_them()
    {
        var script = """
            if (!require(qtl)) quit(status = 77)
            data(multitrait); multitrait$pheno$gen <- paste0("RIL", 1:162)
            write.cross(multitrait, "csv", "whole")
            cat(pull.geno(multitrait))
            write.csv(data.frame(plot = 1:162, gen = paste0("RIL", 162:1), y = 162:1 / 2), "trial.csv")
            write.table(cbind(id = multitrait$pheno$gen, pull.geno(multitrait)), "plain.txt")
            """;
        var r = await _sandbox.StartProgram(Requires.Program("Rscript"), [_sandbox.Write("write.R", script)]).Exit();
        Requires.Installed(r.ExitCode != 77, "R/qtl");
        var calls = r.Expect(0)
            .Output.Split(' ')
            .Select(code =>
                code is "1" ? -1
                : code is "2" ? 1
                : float.NaN
            );

        Assert.Equal(24, PreparedData.Of(_sandbox, "genotypes: whole.csv, phenotypes: whole.csv").Traits.Count);
        Assert.All((string[])["whole.csv", "plain.txt"], genotypes =>
        {
            var data = PreparedData.Of(_sandbox, $"genotypes: {genotypes}, phenotypes: trial.csv");
            Assert.Equal(calls, data.Calls.SelectMany(locus => locus));
            Assert.Equal(Enumerable.Range(1, 162).Select(line => line / 2.0), Assert.Single(data.Traits).Value);
        });
    }

    private static void AssertCross(PreparedData data)
    {
        Assert.Equal(Ids, data.Ids);
        data.AssertCalls(Cross);
        Assert.Equal(Enumerable.Range(0, 30).Select(Cross.Trait), Assert.Single(data.Traits).Value);
    }
}
