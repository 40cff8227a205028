using System.Text;
using GenoPheno.Genetics.Storage;
using GenoPheno.Models;
using GenoPheno.Models.Training;
using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Sweeps.Workspaces;

/// <summary>A later attempt has claimed the experiment's folder.</summary>
public sealed class SupersededException() : Exception("A later attempt has taken over.");

/// <summary>
/// One attempt's right to write an experiment's files, enforced by the file system. Every file is staged in the attempt's own
/// subfolder and renamed into place, and a new attempt starts by deleting the older ones' subfolders. So a worker that was frozen,
/// and wakes to write, has nothing to rename; and the files that it appends to have been replaced, so its lines go nowhere.
/// </summary>
internal sealed class AttemptFiles : IAttempt, IDisposable
{
    private const string Kept = "kept";

    private readonly string _staging;
    private readonly TimeProvider _time;
    private readonly FileStream _log;
    private FileStream? _metrics;
    private FileStream? _system;

    public AttemptFiles(ExperimentFolder folder, int attempt, TimeProvider time)
    {
        (Folder, _staging, _time) = (folder, folder.ClaimOf(attempt), time);

        // Claiming before looking means that of two rivals, at least one sees the other.
        folder.Volume.MakeFolder(_staging);
        var claims = folder.Claims().ToList();
        if (claims.Exists(other => other > attempt) || folder.IsFinished)
        {
            Remove(_staging);
            throw new SupersededException();
        }

        // The rename also takes the folder away from under a program of the earlier attempt.
        var earlier = claims.Where(other => other < attempt).OrderDescending().Select(folder.ClaimOf).ToList();
        if (earlier.Select(claim => Path.Combine(claim, Kept)).FirstOrDefault(folder.Volume.Has) is { } kept)
        {
            Directory.Move(kept, Path.Combine(_staging, Kept));
        }

        earlier.ForEach(Remove);
        _log = Replace(folder.Log, folder.ReadLog());
    }

    public ExperimentFolder Folder { get; }

    public Lineage? Lineage { get; init; }

    public string KeptFolder => MakeOwn(Kept);

    /// <summary>For files that go with the attempt.</summary>
    public string Scratch => _staging;

    public bool IsSuperseded => !Folder.Volume.Has(_staging);

    private string PreviousCheckpoint => Folder.Checkpoint + ".previous";

    public void Publish(string path, Action<Stream> write) => AtomicFile.Write(path, write, _staging);

    public void PublishJson<T>(string path, T value) => StoredJson.Write(path, value, _staging);

    /// <summary>
    /// Puts a copy of a kept subfolder among the experiment's files. The original stays for the next attempt, should this one die.
    /// </summary>
    public void PublishKept(string subfolder)
    {
        var name = Path.GetFileName(subfolder);
        var (staged, target) = (MakeOwn($"{name}.new"), Path.Combine(Folder.Root, name));
        FolderCopy.Durably(Path.Combine(KeptFolder, subfolder), staged);
        if (Folder.Volume.Has(target))
        {
            Directory.Move(target, Path.Combine(_staging, $"{name}.old"));
        }

        Directory.Move(staged, target);
    }

    public void Log(string message) => Append(_log, $"{_time.GetUtcNow():yyyy-MM-ddTHH:mm:ssZ} {message}\n");

    /// <summary>Starts metrics.jsonl afresh, from the epochs that the checkpoint holds.</summary>
    public void StartMetrics(IEnumerable<EpochMetrics> epochs)
    {
        _metrics?.Dispose();
        _metrics = Replace(Folder.Metrics, Lines(epochs));
    }

    public void AppendMetrics(IEnumerable<EpochMetrics> epochs) => Append(_metrics!, Lines(epochs));

    // The leading line break ends whatever a crash left unfinished.
    public void Append(SystemSample sample) =>
        Append(
            _system ??= Replace(Folder.System, Encoding.UTF8.GetString(Folder.Volume.Read(Folder.System) ?? [])),
            "\n" + StoredJson.ToLine(sample)
        );

    public void SyncMetrics()
    {
        if (_metrics is not null)
        {
            AtomicFile.Sync(_metrics);
        }
    }

    public Checkpoint? Resume(bool mayInherit)
    {
        if (ReadCheckpoint() is var own && (own is not null || !mayInherit) || Lineage?.Furthest() is not var (relative, inherited))
        {
            return own;
        }

        WriteCheckpoint(inherited);
        Log($"continuing from the checkpoint of {relative}, after {inherited.History.Count} epochs");
        return inherited;
    }

    /// <summary>The latest checkpoint that is whole, if any.</summary>
    public Checkpoint? ReadCheckpoint() => ReadCheckpoint(Folder.Checkpoint, PreviousCheckpoint);

    /// <summary>The first of these that is whole, if any.</summary>
    public Checkpoint? ReadCheckpoint(params string[] paths)
    {
        foreach (var path in paths.Where(Folder.Volume.Has))
        {
            try
            {
                var checkpoint = Checkpoint.Read(Folder.Volume.Read(path) ?? []);
                Log(
                    $"resuming from {Path.GetFileName(path)}, after {checkpoint.History.Count} epochs and {checkpoint.Position.Batches} batches"
                );
                return checkpoint;
            }
            catch (InvalidDataException damage)
            {
                Log($"ignoring {Path.GetFileName(path)}: {damage.Message}");
            }
        }

        return null;
    }

    /// <summary>Keeps the one before, so that damage to the file costs seconds of training and not days.</summary>
    public void WriteCheckpoint(Checkpoint checkpoint)
    {
        if (Folder.Volume.Length(Folder.Checkpoint) > 0)
        {
            var staged = Path.Combine(_staging, "checkpoint");
            Publish(staged, checkpoint.Write);
            File.Replace(staged, Folder.Checkpoint, PreviousCheckpoint);
        }
        else
        {
            Publish(Folder.Checkpoint, checkpoint.Write);
        }
    }

    public void Finish<T>(T result)
    {
        SyncMetrics();
        PublishJson(Folder.Result, result);
        File.Delete(PreviousCheckpoint);
        Remove(_staging);
    }

    public void Dispose()
    {
        _log.Dispose();
        _system?.Dispose();
        _metrics?.Dispose();
    }

    private static string Lines(IEnumerable<EpochMetrics> epochs) => string.Concat(epochs.Select(epoch => StoredJson.ToLine(epoch) + "\n"));

    private static void Append(FileStream file, string text) => file.Write(Encoding.UTF8.GetBytes(text));

    private static void Remove(string claim)
    {
        try
        {
            Directory.Delete(claim, recursive: true);
        }
        catch (DirectoryNotFoundException)
        {
            // A rival cleared it first.
        }
        catch (IOException error) when (!Volume.IsOutage(error))
        {
            // NFS and FUSE keep a file that is still open under another name, and with it the folder. Out of the way is as good as gone.
            Directory.Move(claim, Path.Combine(Path.GetDirectoryName(claim)!, $".{Guid.NewGuid():N}.tmp"));
        }
    }

    // Not with its parents, which would give a superseded attempt its claim back.
    private string MakeOwn(string name) =>
        IsSuperseded ? throw new SupersededException() : Folder.Volume.MakeFolder(Path.Combine(_staging, name));

    /// <summary>Puts a new file in place and keeps it open, unbuffered, for appending.</summary>
    private FileStream Replace(string path, string content)
    {
        var staged = Path.Combine(_staging, Path.GetFileName(path));
        var file = new FileStream(staged, FileMode.Create, FileAccess.Write, FileShare.Read | FileShare.Delete, bufferSize: 0);
        try
        {
            Append(file, content);
            File.Move(staged, path, overwrite: true);
            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }
}
