namespace GenoPheno.Benchmarks.Models;

/// <summary>Public data beside the checkout, or in GENOPHENO_TEST_DATA; docs/models.md says where they come from.</summary>
/// <param name="Keys">More keys for the sweep's <c>data</c>.</param>
internal sealed record RealData(string Name, string Genotypes, string Phenotypes, string Keys)
{
    public static RealData Bloom { get; } =
        new(
            "Bloom",
            "bloom2013/BYxRM_GenoData.txt.gz",
            "bloom2013/BYxRM_PhenoData.txt.gz",
            "environments: [Cadmium_Chloride, Lithium_Chloride, Maltose, YPD, Zeocin], prune: 0.95"
        );

    public static IReadOnlyList<RealData> All { get; } =
    [
        InOneFile("Lithium", "bbqtl/qtls_li_hq.csv", "y"),
        InOneFile("Poelwijk", "poelwijk2019/Poelwijk2019.csv", "fitness"),
        InOneFile("Bank", "landscapes/Bank2016a.csv", "fitness"),
        InOneFile("Lite", "landscapes/Lite2020_ParD2.csv", "fitness"),
        InOneFile("Wong", "landscapes/Wong2018_brca2.csv", "fitness"),
        Bloom,
    ];

    public bool IsPresent => File.Exists(Path.Combine(Folder, Genotypes));

    private static string Folder =>
        Environment.GetEnvironmentVariable("GENOPHENO_TEST_DATA") ?? Path.Combine(Bench.Repository, "..", "shared", "data");

    /// <param name="parameters">The keys of <c>parameters</c>, besides the three seeds.</param>
    public string Sweep(string name, string parameters) =>
        $$"""
        name: {{name}}
        data: {genotypes: '{{Path.Combine(Folder, Genotypes)}}', phenotypes: '{{Path.Combine(Folder, Phenotypes)}}', {{Keys}}}
        parameters: {seed: [0, 1, 2], {{parameters}}}
        """;

    private static RealData InOneFile(string name, string file, string trait) => new(name, file, file, $"environments: [{trait}]");
}
