using System.Text;
using System.Text.Json;
using GenoPheno.Genetics.Storage;

namespace GenoPheno.Sweeps.Workspaces;

/// <summary>A line of system.jsonl.</summary>
/// <param name="CpuPercent">Of all the machine's cores, since the sample before.</param>
internal sealed record SystemSample(
    long Timestamp,
    double CpuPercent,
    double MemoryMegabytes,
    double? GpuPercent = null,
    double? GpuMegabytes = null
)
{
    public int Format { get; init; } = 1;

    /// <summary>Leaves out lines that a crash has cut short.</summary>
    public static List<SystemSample> Parse(byte[] lines)
    {
        var samples = new List<SystemSample>();
        foreach (var line in Encoding.UTF8.GetString(lines).Split('\n', StringSplitOptions.RemoveEmptyEntries))
        {
            try
            {
                samples.Add(StoredJson.FromLine<SystemSample>(line));
            }
            catch (JsonException) { }
        }

        return samples;
    }
}
