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
                stream.Flush(flushToDisk: true);
            }

            File.Move(staged, path, overwrite: true);
        }
        catch when (File.Exists(staged))
        {
            File.Delete(staged);
            throw;
        }
    }

    public static void WriteText(string path, string text, string? stagingFolder = null) =>
        Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)), stagingFolder);
}
