using System.Text;
using GenoPheno.Genetics.Storage;
using GenoPheno.Models.Training;
using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Sweeps.Workspaces;

/// <summary>experiments/ID in the workspace. Workers write to it only through <see cref="AttemptFiles"/>.</summary>
public sealed class ExperimentFolder(string path)
{
    private const string AttemptPrefix = ".attempt-";
    private const string AnalysesFolder = "analyses";

    public string Root => path;

    public string Config => Path.Combine(path, "config.json");

    public string Metrics => Path.Combine(path, "metrics.jsonl");

    public string Checkpoint => Path.Combine(path, "checkpoint");

    public string Model => Path.Combine(path, "model.safetensors");

    public string Predictions => Path.Combine(path, "predictions.csv");

    public string Result => Path.Combine(path, "result.json");

    public string Log => Path.Combine(path, "log");

    /// <summary>Whether it has a result, and neither that nor the files that go with it are damaged.</summary>
    public bool IsFinished => Volume.ReadJsonIfWhole<Receipt>(Result) is { } receipt && IsWhole(receipt.Bytes);

    internal Volume Volume { get; init; } = Volume.Unmarked;

    internal string System => Path.Combine(path, "system.jsonl");

    /// <summary>Where <see cref="Models.Fit.HeldBack"/> is kept.</summary>
    internal string HeldBack => Path.Combine(path, "validation.safetensors");

    internal bool Exists => Volume.Has(path);

    private string RecordPath => Path.Combine(path, "status.json");

    /// <summary>An analysis has a status, a log, attempts and a result of its own, laid out as an experiment's.</summary>
    public ExperimentFolder Analysis(string name) => new(Path.Combine(path, AnalysesFolder, name)) { Volume = Volume };

    /// <summary>Null unless it <see cref="IsFinished"/>.</summary>
    public ExperimentResult? ReadResult() =>
        Volume.ReadJsonIfWhole<ExperimentResult>(Result) is { } result && IsWhole(result.Bytes) ? result with { Bytes = null } : null;

    public ExperimentRecord? ReadRecord() => Volume.ReadJsonIfWhole<ExperimentRecord>(RecordPath);

    public void Write(ExperimentRecord record)
    {
        Volume.MakeFolder(path);
        StoredJson.Write(RecordPath, record);
    }

    /// <summary>The epochs so far.</summary>
    public IReadOnlyList<EpochMetrics> ReadMetrics() => [.. EpochMetrics.Parse(Volume.Read(Metrics) ?? [])];

    /// <summary>The attempts that have claimed this folder and have not been cleared away.</summary>
    public IEnumerable<int> Claims() =>
        !Exists
            ? []
            : Directory
                .GetDirectories(path, AttemptPrefix + "*")
                .Select(claim => int.TryParse(Path.GetFileName(claim.AsSpan())[AttemptPrefix.Length..], out var attempt) ? attempt : 0);

    internal string ClaimOf(int attempt) => Path.Combine(path, $"{AttemptPrefix}{attempt}");

    /// <summary>The last that has been recorded. A user's program need not report every one.</summary>
    internal int Epochs => ReadMetrics() is [.., var last] ? last.Epoch : 0;

    internal string ReadLog() => Encoding.UTF8.GetString(Volume.Read(Log) ?? []);

    /// <summary>The subfolders that are part of its model.</summary>
    internal IEnumerable<string> ModelFolders() =>
        Directory
            .GetDirectories(path)
            .Where(folder => Path.GetFileName(folder) is not (AnalysesFolder or ['.', ..]))
            .Order(StringComparer.Ordinal);

    /// <summary>Fills an empty folder with all that `predict` needs, and with the config, which says what the model is.</summary>
    internal void CopyModelTo(string target)
    {
        Array.ForEach([Config, Model], file => CopyFile(file, target));
        foreach (var folder in ModelFolders())
        {
            FolderCopy.Durably(folder, Volume.MakeFolder(Path.Combine(target, Path.GetFileName(folder))));
        }
    }

    internal void CopyFile(string file, string target)
    {
        var bytes = Volume.Read(file) ?? throw new FileNotFoundException($"{file} is missing.", file);
        AtomicFile.Write(Path.Combine(target, Path.GetFileName(file)), stream => stream.Write(bytes));
    }

    /// <summary>For the result to vouch for.</summary>
    internal Dictionary<string, long> MeasureFiles() =>
        new[] { Metrics, Model, Predictions }.ToDictionary(file => Path.GetFileName(file), file => new FileInfo(file).Length);

    /// <summary>Users may remove a model or its predictions to save space, but a file that is cut short is damaged.</summary>
    /// <param name="written">Null in an analysis's result, and in one that is older than the field.</param>
    private bool IsWhole(Dictionary<string, long>? written)
    {
        long Least(string file) => written?.GetValueOrDefault(Path.GetFileName(file), 1) ?? 1;
        return !(Volume.Length(Model) < Least(Model) || Volume.Length(Predictions) < Least(Predictions))
            && (Volume.Length(Metrics) is { } length ? length >= Least(Metrics) : written is null);
    }

    private sealed record Receipt(Dictionary<string, long>? Bytes);
}
