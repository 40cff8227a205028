using System.Text;

namespace GenoPheno.Benchmarks.Data;

/// <summary>How fast tables are read, by `inspect`, which parses everything and stores nothing. Start-up is included.</summary>
internal static class TextBenchmark
{
    public static async Task Run()
    {
        (string Name, Func<int, string> Spell)[] spellings =
        [
            ("probabilities, as on Dryad", thousandths => $"{thousandths / 1000.0}"),
            ("0/1", thousandths => thousandths < 500 ? "0" : "1"),
            ("A/B", thousandths => thousandths < 500 ? "A" : "B"),
        ];
        Markdown.Header("Table", "MB", "Seconds", "MB/s", "Peak memory, MB");
        foreach (var ((name, spell), megabytes) in spellings.SelectMany(spelling => ((int[])[500, 2000]).Select(size => (spelling, size))))
        {
            using var bench = new Bench();
            var cells = Enumerable.Range(0, 1001).Select(spell).ToArray();
            var lines = GeneratedPanel
                .Rows(200)
                .Select(row =>
                    Encoding.ASCII.GetBytes($"\t{string.Join('\t', row.Select(value => cells[(int)MathF.Round(1000 * value)]))}\n")
                )
                .ToList();
            using (var file = File.Create(Path.Combine(bench.Root, "genotypes.txt")))
            {
                for (var id = 0; file.Position < megabytes * 1e6; id++)
                {
                    file.Write(Encoding.ASCII.GetBytes($"{id}"));
                    file.Write(lines[id % lines.Count]);
                }
            }

            var usage = await bench.Run("inspect", "genotypes.txt");
            Markdown.Row(name, $"{megabytes:N0}", $"{usage.Seconds:F1}", $"{megabytes / usage.Seconds:F0}", $"{usage.PeakBytes / 1e6:F0}");
        }
    }
}
