using System.Text;
using System.Text.Unicode;

namespace GenoPheno.Genetics.Reading.Text;

/// <summary>Works out how a text file is encoded. Every text that the product reads passes through here.</summary>
public static class TextDecoding
{
    private const int SniffedBytes = 1 << 20;
    private const int WesternCodePage = 1252;

    private static readonly Encoding StrictUtf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    static TextDecoding() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static bool IsKnown(string encoding)
    {
        try
        {
            Encoding.GetEncoding(encoding);
            return true;
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return false;
        }
    }

    public static string Decode(byte[] bytes, string name, Action<string> warn)
    {
        var encoding = Detect(bytes, isWhole: true, name, declared: null);
        if (encoding.CodePage == WesternCodePage)
        {
            warn($"{name} is not Unicode and was read as Windows-1252; save it as UTF-8 if names look wrong");
        }

        using var reader = new StreamReader(new MemoryStream(bytes), encoding);
        return reader.ReadToEnd();
    }

    internal static Encoding Detect(string path, string? declared, Action<string> warn)
    {
        var head = DataFile.Head(path, SniffedBytes);
        var encoding = Detect(head, head.Length < SniffedBytes, path, declared);
        if (declared is null && encoding.CodePage == WesternCodePage)
        {
            warn($"{path} is not Unicode and was read as Windows-1252; set data.encoding if names look wrong");
        }

        return encoding;
    }

    internal static InputException NotUtf8(Place place) => new(place, "the text here or soon after is not UTF-8; set data.encoding");

    private static Encoding Detect(ReadOnlySpan<byte> head, bool isWhole, string name, string? declared)
    {
        switch (head)
        {
            case [0xFF, 0xFE, 0, 0, ..]:
                return Encoding.UTF32;
            case [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..]:
                return Encoding.Unicode;
            case [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..]:
                return Encoding.BigEndianUnicode;
            case [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..]:
                throw new InputException(new Place(name), "this is a workbook or a zip archive, and text is expected here");
        }

        if (head.Contains((byte)0))
        {
            throw new InputException(
                new Place(name, head[..head.IndexOf((byte)0)].Count((byte)'\n') + 1),
                "this is not text: it holds a zero byte"
            );
        }

        // A sample may end inside a character.
        var complete = isWhole ? head : head[..(head.LastIndexOfAnyInRange((byte)0, (byte)127) + 1)];
        return declared is not null && Encoding.GetEncoding(declared) is { CodePage: not 65001 } named ? named
            : Utf8.IsValid(complete) ? StrictUtf8
            : Encoding.GetEncoding(WesternCodePage);
    }
}
