namespace GenoPheno.Tests.EndToEnd;

public sealed class RealDataTests : IDisposable
{
    private readonly Sandbox _sandbox = new();

    public void Dispose() => _sandbox.Dispose();

    [Fact]
    public async Task Blooms_cross_runs_through_pruning_on_its_four_temperatures()
    {
        var yaml = $$"""
            name: bloom
            data:
              genotypes: '{{Repository.SharedData("bloom2013/BYxRM_GenoData.txt.gz")}}'
              phenotypes: '{{Repository.SharedData("bloom2013/BYxRM_PhenoData.txt.gz")}}'
              environments: ['YPD:4C', 'YPD:15C', YPD, 'YPD:37C']
              prune: 0.8
            parameters: {model: [linear, multi-attention], epochs: 8}
            """;

        var run = (await _sandbox.Run("run", _sandbox.Write("sweep.yaml", yaml))).Expect(0);

        var rows = _sandbox.Results("bloom");
        Assert.Contains("of 11,623 loci", run.Errors);
        Assert.Equal(8, rows.Count);
        Assert.All(rows, row => Assert.Equal($"{Sandbox.ReadCsv(_sandbox.Workspace.Sweep("bloom").KeptLoci).Count}", row["loci"]));
        Assert.InRange(
            double.Parse(rows.Single(row => row["model"] == "linear" && row["environment"] == "YPD:37C")["test_r2"], null),
            0.4,
            0.75
        );
    }

    [Fact]
    public async Task On_real_yeast_data_pairwise_and_attention_beat_linear()
    {
        var yaml = $$"""
            name: lithium
            data:
              genotypes: &file '{{Repository.SharedData("bbqtl/qtls_li_hq.csv")}}'
              phenotypes: *file
              environments: [y]
            parameters: {model: [linear, pairwise, attention], dim: 12, epochs: 80}
            """;

        (await _sandbox.Run("run", _sandbox.Write("sweep.yaml", yaml))).Expect(0);

        var scores = _sandbox.Results("lithium").ToDictionary(row => row["model"], row => double.Parse(row["test_r2"], null));
        Assert.InRange(scores["linear"], 0.71, 0.77);
        Assert.InRange(scores["pairwise"], scores["linear"] + 0.025, 1);
        Assert.InRange(scores["attention"], scores["linear"] + 0.025, 1);
    }
}
