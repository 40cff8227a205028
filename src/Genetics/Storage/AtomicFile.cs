using System.Text;

namespace GenoPheno.Genetics.Storage;

/// <summary>Writes a file so that readers, and a machine that loses power, see the old content or the new, never a part.</summary>
public static class AtomicFile
{
    /// <param name="stagingFolder">Where the file is written before it is renamed; by default its own folder.</param>
    public static void Write(string path, Action<Stream> write, string? stagingFolder = null)
    {
        var staged = Path.Combine(stagingFolder ?? Path.GetDirectoryName(path)!, $".{Guid.NewGuid():N}.tmp");
        try
        {
            using (var stream = new FileStream(staged, FileMode.CreateNew, FileAccess.Write, FileShare.Read))
            {
                write(stream);
                Sync(stream);
            }

            File.Move(staged, path, overwrite: true);
        }
        catch when (File.Exists(staged))
        {
            File.Delete(staged);
            throw;
        }
    }

    /// <summary>Returns only if all that was written is known to be on disk.</summary>
    internal static void Sync(FileStream file)
    {
        file.Flush(flushToDisk: !OperatingSystem.IsLinux());
        if (OperatingSystem.IsLinux())
        {
            Posix.Sync(file.SafeFileHandle, file.Name);
        }

        if (file.Length < file.Position)
        {
            throw new IOException($"'{file.Name}' is shorter than what was written to it", Posix.InputOutputError);
        }
    }

    /// <summary>For a text that may be too large to hold.</summary>
    internal static void WriteParts(string path, IEnumerable<string> parts) =>
        Write(path, stream =>
        {
            using var writer = new StreamWriter(stream, bufferSize: 1 << 14, leaveOpen: true);
            foreach (var part in parts)
            {
                writer.Write(part);
            }
        });

    public static void WriteText(string path, string text, string? stagingFolder = null) =>
        Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)), stagingFolder);
}
