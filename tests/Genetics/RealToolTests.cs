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
        string[] arguments = [.. $"--vcf source.vcf --const-fid F --pheno p --allow-no-sex --memory 256 --out real --recode {format}".TrimEnd().Split(' ')];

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
    public async Task R_qtls_inbred_lines_and_four_way_cross_read_as_R_holds_them()
    {
        var script = """
            if (!require(qtl)) quit(status = 77)
            data(multitrait); write.cross(multitrait, "csv", "inbred"); cat(pull.geno(multitrait), "\n")
            data(fake.4way); four <- subset(fake.4way, chr = 1:2); write.cross(four, "csv", "four"); cat(pull.geno(four)[, 1])
            """;
        var r = await _sandbox.StartProgram(Requires.Program("Rscript"), [_sandbox.Write("write.R", script)]).Exit();
        Requires.Installed(r.ExitCode != 77, "R/qtl");
        var codes = r.Expect(0).Output.Split('\n').Select(line => line.Trim().Split(' ')).ToList();

        var inbred = PreparedData.Of(_sandbox, "genotypes: inbred.csv, phenotypes: inbred.csv");
        var four = PreparedData.Of(_sandbox, "genotypes: four.csv, phenotypes: four.csv, coding: AC/BC/AD/BD");

        Assert.Equal(24, inbred.Traits.Count);
        Assert.Equal(codes[0].Select(code => code is "1" ? -1 : code is "2" ? 1 : float.NaN), inbred.Calls.SelectMany(locus => locus));
        Assert.Equal(codes[1].Select(code => code is "1" or "3" ? 0 : code is "2" or "4" ? -1 : float.NaN), four.Calls[0]);
        Assert.Contains("four-way", Assert.Throws<GenoPheno.Genetics.InputException>(() => PreparedData.Of(_sandbox, "genotypes: four.csv, phenotypes: four.csv")).Message);
    }

    private static void AssertCross(PreparedData data)
    {
        Assert.Equal(Ids, data.Ids);
        data.AssertCalls(Cross);
        Assert.Equal(Enumerable.Range(0, 30).Select(Cross.Trait), Assert.Single(data.Traits).Value);
    }
}
