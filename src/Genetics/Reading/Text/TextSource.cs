using System.Text;

namespace GenoPheno.Genetics.Reading.Text;

/// <summary>Text that can be read again and again: a file's, or a workbook's sheet as lines of tab-separated cells.</summary>
internal sealed record TextSource(string Path, Func<TextReader> Open)
{
    /// <summary>Set where the source knows its own, as a workbook does.</summary>
    public char? DecimalMark { get; init; }

    public string? Sheet { get; init; }

    public static TextSource Of(string path, ReadingHints hints, Action<string> warn) =>
        Workbook.IsOne(path) ? Workbook.Sheet(path, hints.Sheet, warn) : Of(path, TextDecoding.Detect(path, hints.Encoding, warn));

    public static TextSource Of(string path, Encoding encoding) =>
        new(path, () => new StreamReader(DataFile.Open(path), encoding, detectEncodingFromByteOrderMarks: true, 1 << 16));
}
