namespace GenoPheno.Genetics.Reading;

/// <summary>Streams a binary file, plain or gzipped, whose length is known from elsewhere.</summary>
/// <param name="skipped">The bytes of its header.</param>
internal sealed class RecordReader(string path, int skipped) : IDisposable
{
    private readonly Stream _stream = DataFile.Open(path);
    private int _unskipped = skipped;

    /// <param name="expected">What gives the length, for the error.</param>
    public void Fill(Span<byte> record, Place place, string expected)
    {
        if (Read(record, place) < record.Length)
        {
            throw new InputException(place, $"the file is truncated: it is too short for {expected}");
        }
    }

    /// <summary>Also makes gzip verify its checksum.</summary>
    public void RequireEnd(string expected)
    {
        if (Read(new byte[1], new Place(path)) > 0)
        {
            throw new InputException(new Place(path), $"the file is too long for {expected}");
        }
    }

    public void Dispose() => _stream.Dispose();

    private int Read(Span<byte> bytes, Place place)
    {
        try
        {
            _unskipped -= _stream.ReadAtLeast(new byte[_unskipped], _unskipped, throwOnEndOfStream: false);
            return _stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        }
        catch (InvalidDataException)
        {
            throw DataFile.DamagedGzip(place);
        }
    }
}
