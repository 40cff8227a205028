using System.Runtime.CompilerServices;
using System.Text;
using nietras.SeparatedValues;

namespace GenoPheno.Genetics.Reading.Text;

/// <summary>Streams the rows of a delimited file that are not blank, with cells unquoted and trimmed.</summary>
internal sealed class RowReader : IDisposable
{
    private readonly string _path;
    private readonly TextReader _text;
    private readonly SepReader _reader;
    private readonly int _skippedLines;
    private readonly bool _mergeSeparators;
    private readonly List<int> _filled = [];
    private int _nextLine = 1;

    /// <param name="separator">A space stands for any run of spaces.</param>
    public RowReader(TextSource source, char separator, int skippedLines = 0, bool quotes = true)
    {
        (_path, _skippedLines, _mergeSeparators) = (source.Path, skippedLines, separator == ' ');
        _text = source.Open();
        var options = new SepReaderOptions(new Sep(separator))
        {
            HasHeader = false,
            DisableColCountCheck = true,
            DisableQuotesParsing = !quotes,
        };
        try
        {
            for (; Line < skippedLines; Line++)
            {
                _text.ReadLine();
            }

            _reader = options.From(_text);
        }
        catch (Exception error) when (Explain(error) is { } explained)
        {
            _text.Dispose();
            throw explained;
        }
    }

    public int Line { get; private set; }

    public Place Place => new(_path, Line);

    public int Count => _mergeSeparators ? _filled.Count : _reader.Current.ColCount;

    public ReadOnlySpan<char> this[int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            var cell = _reader.Current[_mergeSeparators ? _filled[column] : column].Span;
            return cell.Length > 0 && IsPlain(cell[0]) && IsPlain(cell[^1]) ? cell : Cleaned(cell);
        }
    }

    public bool MoveNext()
    {
        try
        {
            while (_reader.MoveNext())
            {
                // Not LineNumberFrom, which is wrong for the first row of a reader without a header.
                Line = _skippedLines + _nextLine;
                _nextLine = _reader.Current.LineNumberToExcl;
                if (IsFilled())
                {
                    return true;
                }
            }

            return false;
        }
        catch (Exception error) when (Explain(error) is { } explained)
        {
            throw explained;
        }
    }

    public string[] ToArray() => [.. Enumerable.Range(0, Count).Select(column => this[column].ToString())];

    public void Dispose()
    {
        _reader.Dispose();
        _text.Dispose();
    }

    private static bool IsPlain(char character) => character is > '"' and <= '~';

    private static ReadOnlySpan<char> Cleaned(ReadOnlySpan<char> cell) =>
        cell.Trim() is ['"', .. var quoted, '"'] ? Unquote(quoted) : cell.Trim();

    private static ReadOnlySpan<char> Unquote(ReadOnlySpan<char> quoted) =>
        (quoted.Contains('"') ? quoted.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : quoted).Trim();

    private bool IsFilled()
    {
        var row = _reader.Current;
        if (_mergeSeparators)
        {
            _filled.Clear();
            for (var column = 0; column < row.ColCount; column++)
            {
                if (!row[column].Span.IsWhiteSpace())
                {
                    _filled.Add(column);
                }
            }
        }

        for (var column = 0; column < Count; column++)
        {
            // Old Windows programs end a file with Ctrl-Z.
            if (this[column] is not ([] or ['\u001A']))
            {
                return true;
            }
        }

        return false;
    }

    private InputException? Explain(Exception error) =>
        error switch
        {
            InvalidDataException => DataFile.DamagedGzip(new Place(_path, Line + 1)),
            DecoderFallbackException => TextDecoding.NotUtf8(new Place(_path, Line + 1)),
            NotSupportedException => DataLimits.LineTooLong(new Place(_path, Line + 1)),
            _ => null,
        };
}
