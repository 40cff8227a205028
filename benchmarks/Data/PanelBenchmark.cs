using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace GenoPheno.Benchmarks.Data;

/// <summary>Importing and pruning a float32 .npy file, up to the yeast panel's size. It needs 25 GB of temporary space.</summary>
internal static class PanelBenchmark
{
    public static async Task Run()
    {
        Markdown.Header("Individuals × loci", "Import, s", "Prune, s", "Kept loci", "Peak beyond mapped files, MB");
        foreach (var individuals in (int[])[25_000, 100_000])
        {
            using var bench = new Bench();
            using (var file = File.Create(Path.Combine(bench.Root, "panel.npy")))
            {
                var header =
                    $"{{'descr': '<f4', 'fortran_order': False, 'shape': ({individuals}, {GeneratedPanel.Loci + 1}), }}".PadRight(117)
                    + "\n";
                file.Write([0x93, .. "NUMPY"u8, 1, 0, 118, 0, .. Encoding.ASCII.GetBytes(header)]);
                foreach (var (id, row) in GeneratedPanel.Rows(individuals).Index())
                {
                    file.Write(BitConverter.GetBytes((float)id));
                    file.Write(MemoryMarshal.AsBytes(row.AsSpan()));
                }
            }

            var import = await bench.Run(
                "plan",
                bench.Write("sweep.yaml", "data: {genotypes: panel.npy, phenotypes: simulated}\nparameters: {loci: all}")
            );
            var prune = await bench.Run("plan", "sweep.yaml", "--set", "data.prune=0.94", "--json");
            var kept = JsonElement
                .Parse(prune.Output)
                .GetProperty("experiments")[0]
                .GetProperty("parameters")
                .GetProperty("loci")
                .GetInt32();
            Markdown.Row(
                $"{individuals:N0} × {GeneratedPanel.Loci:N0}",
                $"{import.Seconds:F0}",
                $"{prune.Seconds:F0}",
                $"{kept:N0}",
                $"{Math.Max(import.PeakBytes, prune.PeakBytes) / 1e6:F0}"
            );
        }
    }
}
