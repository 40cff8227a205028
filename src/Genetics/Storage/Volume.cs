using System.Diagnostics;

namespace GenoPheno.Genetics.Storage;

/// <summary>
/// A folder that may lie on a network volume, which can vanish for a while and whose client caches what it has seen. Here "absent"
/// means absent: a file that cannot be seen for any other reason is an <see cref="IOException"/>.
/// </summary>
/// <param name="marker">A file at its top. An unmounted volume looks like an empty folder, and only this tells the two apart.</param>
internal sealed class Volume(string? marker = null)
{
    private const int StaleHandleTries = 5;

    /// <summary>NFS clients cache for up to a minute by default.</summary>
    private static readonly TimeSpan LongestCaching = TimeSpan.FromSeconds(90);

    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(500);

    private bool? _isLocal = marker is null || !OperatingSystem.IsLinux() ? true : null;

    /// <summary>For files outside any workspace.</summary>
    public static Volume Unmarked { get; } = new();

    /// <summary>Set once the marker is known to exist; from then on, its absence is an outage.</summary>
    public bool IsEstablished { get; set; }

    /// <summary>For how long another machine's write may stay hidden from this one.</summary>
    public TimeSpan Lag => IsLocal ? TimeSpan.Zero : LongestCaching;

    // The answer is kept only when it is the marker's, which only the volume itself has.
    private bool IsLocal =>
        _isLocal ?? (_isLocal = Posix.IsOnLocalDisk(marker!)) ?? Posix.IsOnLocalDisk(Permissions.Nearest(marker!)) == true;

    /// <summary>Whether an error says that the volume, rather than a file on it, is in trouble.</summary>
    public static bool IsOutage(Exception error) =>
        error is IOException { HResult: Posix.InputOutputError or Posix.NotConnected or Posix.TimedOut or Posix.StaleHandle };

    /// <summary>ENOSPC; EDQUOT on Linux and on macOS; and Windows's two codes for a full disk.</summary>
    public static bool IsFull(Exception error) =>
        error is IOException { HResult: 28 or 122 or 69 or unchecked((int)0x80070070) or unchecked((int)0x80070027) };

    /// <summary>No other machine writes to it, so nothing that this one has cached can be out of date.</summary>
    public void AssumeExclusive() => _isLocal = true;

    public bool Has(string path) => Find(path) is not null;

    /// <summary>Null where there is no such file.</summary>
    public long? Length(string path) => Find(path)?.Length;

    /// <summary>Null where there is no such file.</summary>
    public byte[]? Read(string path) =>
        Read(path, file =>
        {
            // To the end, whatever length was cached: another process may be appending to it.
            using var bytes = new MemoryStream((int)Math.Min(file.Length, Array.MaxLength));
            file.CopyTo(bytes);
            return bytes.Length == bytes.Capacity ? bytes.GetBuffer() : bytes.ToArray();
        });

    /// <summary>Null where there is no such file.</summary>
    /// <param name="read">May be called again, on the file that has replaced it.</param>
    public T? Read<T>(string path, Func<Stream, T?> read)
        where T : class
    {
        for (var tries = 1; Has(path); tries++)
        {
            try
            {
                using var file = StoredJson.OpenShared(path);
                return read(file);
            }
            catch (IOException error)
                when (tries < StaleHandleTries
                    && error is FileNotFoundException or DirectoryNotFoundException or { HResult: Posix.StaleHandle }
                )
            {
                // It was replaced or removed meanwhile.
                Refresh(path);
            }
        }

        return null;
    }

    /// <summary>Null where there is no such file.</summary>
    /// <exception cref="InvalidDataException">It is damaged.</exception>
    public T? ReadJson<T>(string path)
        where T : class => Read(path, file => StoredJson.Parse<T>(file, path));

    /// <summary>For a record that can be made again, so that a damaged one is as good as none.</summary>
    public T? ReadJsonIfWhole<T>(string path)
        where T : class
    {
        try
        {
            return ReadJson<T>(path);
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    /// <summary>Never on the bare mount point, where what is written would be lost from sight when the volume comes back.</summary>
    public string MakeFolder(string path)
    {
        if (!Has(path))
        {
            Permissions.MakeFolder(path);
        }

        return path;
    }

    /// <summary>
    /// Waits for what another machine is known to have written: the first reading that agrees, or the last once no cache can be the reason.
    /// </summary>
    public async Task<T> ReadUntil<T>(Func<T> read, Func<T, bool> agrees, CancellationToken cancellation)
    {
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(LookEvery, cancellation))
        {
            var isLast = waited.Elapsed >= Lag;
            if (read() is var reading && (agrees(reading) || isLast))
            {
                return reading;
            }
        }
    }

    public void RequireMounted()
    {
        if (IsEstablished && Look(marker!) is null)
        {
            throw new IOException($"{Path.GetDirectoryName(marker)} cannot be seen; its volume may not be mounted", Posix.NotConnected);
        }
    }

    // Unlike File.Exists, Attributes throws on any error but absence.
    private static FileInfo? Stat(string path) => new FileInfo(path) is { Attributes: not (FileAttributes)(-1) } found ? found : null;

    // Missed both before and after the marker was seen, so one outage cannot account for it.
    private FileInfo? Find(string path)
    {
        if (Look(path) is var found && (found is not null || !IsEstablished))
        {
            return found;
        }

        RequireMounted();
        return Stat(path);
    }

    private FileInfo? Look(string path)
    {
        if (!IsLocal && Posix.Restat(path) is null)
        {
            Refresh(path);
        }

        return Stat(path);
    }

    /// <summary>
    /// Asks the client to forget that a name was absent: NFS does when the folder has changed, and FUSE on a fresh look-up. This only
    /// saves waiting. Whatever must be right is read until it agrees with what the grains know.
    /// </summary>
    private void Refresh(string path)
    {
        if (!IsLocal && Path.GetDirectoryName(path) is { } folder)
        {
            if (Posix.Restat(folder) is null)
            {
                Refresh(folder);
            }

            Posix.LookUpAfresh(path);
        }
    }
}
