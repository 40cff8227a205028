using System.IO.Compression;

namespace GenoPheno.Genetics.Reading;

/// <summary>Opens a user's file by its content, plain or gzipped.</summary>
internal static class DataFile
{
    public static Stream Open(string path)
    {
        try
        {
            var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16, FileOptions.SequentialScan);
            if (!file.CanSeek)
            {
                file.Dispose();
                throw new InputException(new Place(path), "data are read more than once, so they must be a file and not a pipe");
            }

            var isGzip = file.ReadByte() == 0x1F && file.ReadByte() == 0x8B;
            file.Position = 0;
            return isGzip ? new GZipStream(file, CompressionMode.Decompress) : file;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(new Place(path), File.Exists(path) ? $"cannot be read: {error.Message}" : "no such file");
        }
    }

    /// <summary>The first bytes of the content; fewer where the file is short or damaged, which reading it will report.</summary>
    public static byte[] Head(string path, int count)
    {
        using var stream = Open(path);
        var (head, length) = (new byte[count], 0);
        try
        {
            for (int read; length < count && (read = stream.Read(head, length, count - length)) > 0;)
            {
                length += read;
            }
        }
        catch (InvalidDataException) when (length > 0)
        {
            return head[..length];
        }
        catch (InvalidDataException)
        {
            throw DamagedGzip(new Place(path, 1));
        }

        return head[..length];
    }

    public static InputException DamagedGzip(Place place) => new(place, "the gzip data are truncated or damaged; fetch the file again");
}
