using System.Text;

namespace GenoPheno.Genetics.Reading.Text;

/// <summary>Reads whole lines, like <see cref="TextReader.ReadLine"/>, but refuses an endless one before it fills the memory.</summary>
internal sealed class LineReader(TextSource source) : IDisposable
{
    private readonly TextReader _text = source.Open();
    private readonly StringBuilder _line = new();
    private int _number;

    public Place Place => new(source.Path, _number);

    public string? ReadLine()
    {
        _line.Clear();
        _number++;
        try
        {
            int next;
            while ((next = _text.Read()) is not (-1 or '\n' or '\r'))
            {
                if (_line.Append((char)next).Length > DataLimits.LineLength)
                {
                    throw DataLimits.LineTooLong(Place);
                }
            }

            if (next == '\r' && _text.Peek() == '\n')
            {
                _text.Read();
            }

            return next == -1 && _line.Length == 0 ? null : _line.ToString();
        }
        catch (InvalidDataException)
        {
            throw DataFile.DamagedGzip(Place);
        }
        catch (DecoderFallbackException)
        {
            throw TextDecoding.NotUtf8(Place);
        }
    }

    public void Dispose() => _text.Dispose();
}
