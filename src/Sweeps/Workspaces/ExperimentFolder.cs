using System.Text;
using GenoPheno.Genetics.Storage;
using GenoPheno.Models.Training;
using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Sweeps.Workspaces;

/// <summary>experiments/ID in the workspace. Workers write to it only through <see cref="AttemptFiles"/>.</summary>
public sealed class ExperimentFolder(string path)
{
    private const string AttemptPrefix = ".attempt-";

    public string Root => path;

    public string Config => Path.Combine(path, "config.json");

    public string Metrics => Path.Combine(path, "metrics.jsonl");

    public string Checkpoint => Path.Combine(path, "checkpoint");

    public string Model => Path.Combine(path, "model.safetensors");

    public string Predictions => Path.Combine(path, "predictions.csv");

    public string Result => Path.Combine(path, "result.json");

    public string Log => Path.Combine(path, "log");

    public bool IsFinished => File.Exists(Result);

    private string RecordPath => Path.Combine(path, "status.json");

    /// <summary>An analysis has a status, a log, attempts and a result of its own, laid out as an experiment's.</summary>
    public ExperimentFolder Analysis(string name) => new(Path.Combine(path, "analyses", name));

    public ExperimentResult? ReadResult() => StoredJson.Read<ExperimentResult>(Result);

    public ExperimentRecord? ReadRecord() => StoredJson.Read<ExperimentRecord>(RecordPath);

    public void Write(ExperimentRecord record)
    {
        Directory.CreateDirectory(path);
        StoredJson.Write(RecordPath, record);
    }

    /// <summary>The epochs so far. A last line that is still being written is left out.</summary>
    public IReadOnlyList<EpochMetrics> ReadMetrics()
    {
        if (!File.Exists(Metrics))
        {
            return [];
        }

        using var reader = new StreamReader(StoredJson.OpenShared(Metrics), Encoding.UTF8);
        return
        [
            .. reader.ReadToEnd().Split('\n')[..^1].TakeWhile(line => line is ['{', .., '}']).Select(StoredJson.FromLine<EpochMetrics>),
        ];
    }

    /// <summary>The attempts that have claimed this folder and have not been cleared away.</summary>
    public IEnumerable<int> Claims() =>
        !Directory.Exists(path)
            ? []
            : Directory
                .GetDirectories(path, AttemptPrefix + "*")
                .Select(claim => int.TryParse(Path.GetFileName(claim.AsSpan())[AttemptPrefix.Length..], out var attempt) ? attempt : 0);

    internal string ClaimOf(int attempt) => Path.Combine(path, $"{AttemptPrefix}{attempt}");
}
