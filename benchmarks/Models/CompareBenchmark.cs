using GenoPheno.Genetics;
using GenoPheno.Reports.Leaders;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Benchmarks.Models;

/// <summary>`compare` as a user would run it: its time, and its pick beside GBLUP on all markers in the same folds.</summary>
internal static class CompareBenchmark
{
    /// <summary>The first five of the file, so that they are not picked for their results.</summary>
    private const string BloomTraits = "data.environments=[Cadmium_Chloride, Caffeine, Calcium_Chloride, Cisplatin, Cobalt_Chloride]";

    public static async Task Run()
    {
        static string Shared(string file) => Path.Combine(Bench.Repository, "..", "shared", "data", file);
        Markdown.Header("Data", "Seconds", "CPU seconds", "Models", "Pick's test R²", "GBLUP's");
        await Measure("600 lines, 1,300 markers, 4 traits", WriteLines);
        await Measure("Lithium", _ => [Shared("bbqtl/qtls_li_hq.csv"), Shared("bbqtl/qtls_li_hq.csv")]);
        await Measure("Bloom, 5 traits", _ =>
            [Shared("bloom2013/BYxRM_GenoData.txt.gz"), Shared("bloom2013/BYxRM_PhenoData.txt.gz"), "--set", BloomTraits]
        );
    }

    private static async Task Measure(string name, Func<Bench, string[]> arguments)
    {
        using var bench = new Bench();
        var usage = await bench.Run(["compare", .. arguments(bench)]);
        Console.Error.WriteLine(usage.Output);
        string[] gblup = ["name=gblup", "model=kernel", "kernel=linear", "data.prune=none", "final=false"];
        await bench.Run(["run", "compare.yaml", .. gblup.SelectMany(set => new[] { "--set", set })]);
        List<LeagueTable> Tables(string sweep) => new Leaderboard(SweepView.Read(bench.Workspace, sweep)).Tables;
        string Score(string sweep) => $"{Tables(sweep).Average(table => table.Leaders[0].TestR2.Value):F3}";
        var models = string.Join(", ", Tables("compare")[0].Leaders.Select(row => row.Model).Order(StringComparer.Ordinal));
        Markdown.Row(name, $"{usage.Seconds:F0}", $"{usage.CpuSeconds:F0}", models, Score("compare"), Score("gblup"));
    }

    /// <summary>Inbred lines with linked markers, and traits of 10 to 640 loci with a heritability of one half.</summary>
    private static string[] WriteLines(Bench bench)
    {
        const int Lines = 600;
        const int Markers = 1300;
        var random = new SeededRandom(0, "lines");
        int[] Line()
        {
            var call = 1;
            return
            [
                .. Enumerable.Range(0, Markers).Select(marker => call *= random.NextDouble() < (marker % 65 == 0 ? 0.5 : 0.1) ? -1 : 1),
            ];
        }

        var calls = Enumerable.Range(0, Lines).Select(_ => Line()).ToList();
        var traits = Enumerable
            .Range(0, 4)
            .Select(trait => 10 << (2 * trait))
            .Select(count =>
            {
                var effects = random
                    .Shuffled(Enumerable.Range(0, Markers))
                    .Take(count)
                    .Select(marker => (marker, Size: random.NextGaussian()))
                    .ToList();
                return calls.ConvertAll(line =>
                    effects.Sum(effect => effect.Size * line[effect.marker]) + (Math.Sqrt(count) * random.NextGaussian())
                );
            })
            .ToList();
        string Table(string name, IEnumerable<string> columns, Func<int, string> row) =>
            bench.Write(
                name,
                string.Join(
                    '\n',
                    Enumerable.Range(0, Lines).Select(line => $"line{line},{row(line)}").Prepend($"id,{string.Join(',', columns)}")
                )
            );
        return
        [
            Table("markers.csv", Enumerable.Range(1, Markers).Select(marker => $"m{marker}"), line => string.Join(',', calls[line])),
            Table("traits.csv", ["few", "some", "many", "most"], line => string.Join(',', traits.Select(trait => $"{trait[line]:F3}"))),
        ];
    }
}
