using System.Collections.Concurrent;
using System.Text;
using System.Text.Json;
using GenoPheno.Genetics.Storage;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Tracking.Shipping;

/// <summary>How far one run has been shipped.</summary>
/// <param name="Key">The value of the tag that identifies it.</param>
/// <param name="Fingerprint">Of the last description that was sent whole; null before the first.</param>
internal sealed record RunPosition(
    string Key,
    string RunId,
    string ArtifactUri,
    string Name,
    string? Status = null,
    string? Fingerprint = null
)
{
    public int Format { get; init; } = 1;

    internal bool IsClosed => Status is not (null or RunDescription.Running or RunDescription.Scheduled);
}

/// <summary>
/// The shipper's position for one sweep and server: a line for each change, so that a write costs the same in any size of sweep.
/// It only saves work. Whatever it has lost or got wrong, the server is asked about.
/// </summary>
internal sealed class ShippingJournal
{
    private readonly string _path;
    private readonly Volume _volume;
    private readonly ConcurrentDictionary<string, RunPosition> _runs = [];
    private readonly Lock _appending = new();

    public ShippingJournal(SweepFolder sweep, MlflowServer server)
    {
        _path = Path.Combine(sweep.Root, "mlflow", $"{new ContentHash().Add(server.Url, server.Workspace ?? "").ToString()[..16]}.jsonl");
        _volume = sweep.Volume;
        using var reader = new StringReader(Encoding.UTF8.GetString(_volume.Read(_path) ?? []));
        while (reader.ReadLine() is { } line)
        {
            try
            {
                Remember(StoredJson.FromLine<RunPosition>(line));
            }
            catch (JsonException)
            {
                // Blank, or cut short by a crash.
            }
        }
    }

    public IEnumerable<RunPosition> Runs => _runs.Values;

    public RunPosition? this[string key] => _runs.GetValueOrDefault(key);

    public RunPosition Record(RunPosition position)
    {
        _volume.MakeFolder(Path.GetDirectoryName(_path)!);
        using var turn = _appending.EnterScope();
        using var file = new FileStream(_path, FileMode.Append, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete);

        // The leading line break ends whatever a crash left unfinished.
        file.Write(Encoding.UTF8.GetBytes("\n" + StoredJson.ToLine(position)));
        return Remember(position);
    }

    public void Forget(string key) => _runs.TryRemove(key, out _);

    public void Clear()
    {
        _runs.Clear();
        if (_volume.Has(_path))
        {
            File.Delete(_path);
        }
    }

    private RunPosition Remember(RunPosition position) => _runs[position.Key] = position;
}
