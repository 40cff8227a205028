using System.Text;
using GenoPheno.Genetics;
using GenoPheno.Genetics.Storage;
using GenoPheno.Sweeps.Planning;

namespace GenoPheno.Sweeps.Workspaces;

/// <summary>sweeps/NAME in the workspace.</summary>
public sealed class SweepFolder(string name, string path)
{
    private const int LongestNameBytes = 200;

    public string Name => name;

    public string Root => path;

    public string Yaml => Path.Combine(path, "sweep.yaml");

    public string Results => Path.Combine(path, "results.csv");

    public string Report => Path.Combine(path, "report.html");

    public string Figures => Path.Combine(path, "figures");

    public bool Exists => File.Exists(PlanPath);

    private string PlanPath => Path.Combine(path, "plan.json");

    private string RecordPath => Path.Combine(path, "status.json");

    /// <summary>Why a name cannot be a sweep's, or null. It becomes the name of a folder.</summary>
    public static string? FaultInName(string name) =>
        name.Length == 0 ? "the sweep's name is empty"
        : name.AsSpan().ContainsAny('/', '\\') || name[0] == '.' ? $"the name {Wording.Quote(name)} is a path; a name has no slashes, and does not start with a dot"
        : name.Any(char.IsControl) || name.AsSpan().ContainsAny(Path.GetInvalidFileNameChars()) ? $"the name {Wording.Quote(name)} has a character that a folder's name cannot have"
        : Encoding.UTF8.GetByteCount(name) > LongestNameBytes ? $"the name is longer than {LongestNameBytes} bytes"
        : null;

    public void Write(SweepPlan plan, string resolvedYaml)
    {
        Directory.CreateDirectory(path);
        AtomicFile.WriteText(Yaml, resolvedYaml);
        AtomicFile.Write(PlanPath, stream => System.Text.Json.JsonSerializer.Serialize(stream, plan, StoredJson.OneLine));
    }

    /// <summary>The folder's name is the sweep's, even after it has been renamed.</summary>
    public SweepPlan ReadPlan() =>
        (StoredJson.Read<SweepPlan>(PlanPath) ?? throw new FileNotFoundException($"{PlanPath} is missing. Run the sweep file again.")) with { Name = name };

    public void Write(SweepRecord record) => StoredJson.Write(RecordPath, record);

    public SweepRecord ReadRecord() => StoredJson.Read<SweepRecord>(RecordPath) ?? new SweepRecord(SweepStatus.Interrupted, OnCluster: false);
}
