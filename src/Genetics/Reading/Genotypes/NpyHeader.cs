using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;

namespace GenoPheno.Genetics.Reading.Genotypes;

/// <summary>The start of a NumPy .npy file: the type, order and shape of its array.</summary>
/// <param name="Kind">b, i, u or f, as NumPy has them.</param>
/// <param name="Offset">Where the values start.</param>
internal sealed partial record NpyHeader(char Kind, int Size, bool IsBigEndian, bool IsColumnMajor, long Rows, long Columns, int Offset)
{
    private const int Longest = 1 << 16;

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    /// <param name="mayBeVector">Then an array of one dimension is one column.</param>
    public static NpyHeader Read(string path, bool mayBeVector = false)
    {
        var head = DataFile.Head(path, Longest);
        var start = head.ElementAtOrDefault(Magic.Length) == 1 ? 10 : 12;
        var length =
            head.Length < 12 ? long.MaxValue / 2
            : start == 10 ? BinaryPrimitives.ReadUInt16LittleEndian(head.AsSpan(8))
            : BinaryPrimitives.ReadUInt32LittleEndian(head.AsSpan(8));
        var text = start + length <= head.Length ? Encoding.Latin1.GetString(head, start, (int)length) : "";
        var (type, order, shape) = (
            Type().Match(text),
            Order().Match(text),
            Shape().Match(mayBeVector ? text.Replace(",)", ", 1)", StringComparison.Ordinal) : text)
        );
        if (!order.Success)
        {
            throw new InputException(new Place(path), "the NumPy header is truncated or damaged");
        }

        if (!type.Success || !shape.Success)
        {
            throw new InputException(
                new Place(path),
                $"genotypes must be a two-dimensional array of plain numbers, and this is {Wording.Printable(text.Trim())}"
            );
        }

        long Number(Match match, int group) => long.Parse(match.Groups[group].Value, CultureInfo.InvariantCulture);
        var code = type.Groups[2].Value;
        return new NpyHeader(
            code[0],
            code[1] - '0',
            type.Groups[1].Value == ">",
            order.Groups[1].Value == "True",
            Number(shape, 1),
            Number(shape, 2),
            start + (int)length
        );
    }

    /// <param name="bytes">Used up as scratch space.</param>
    public void Decode(Span<byte> bytes, Span<double> values)
    {
        for (var start = 0; IsBigEndian && start < bytes.Length; start += Size)
        {
            bytes.Slice(start, Size).Reverse();
        }

        Decoder decode = (Kind, Size) switch
        {
            ('f', 2) => Widen<Half>,
            ('f', 4) => Widen<float>,
            ('f', _) => Widen<double>,
            ('i', 1) => Widen<sbyte>,
            ('i', 2) => Widen<short>,
            ('i', 4) => Widen<int>,
            ('i', _) => Widen<long>,
            (_, 1) => Widen<byte>,
            (_, 2) => Widen<ushort>,
            (_, 4) => Widen<uint>,
            _ => Widen<ulong>,
        };
        decode(bytes, values);
    }

    private static void Widen<T>(ReadOnlySpan<byte> bytes, Span<double> values)
        where T : unmanaged, INumberBase<T> => TensorPrimitives.ConvertTruncating(MemoryMarshal.Cast<byte, T>(bytes), values);

    [GeneratedRegex(@"['""]descr['""]:\s*['""]([<>|=]?)(b1|[iu][1248]|f[248])['""]")]
    private static partial Regex Type();

    [GeneratedRegex(@"['""]fortran_order['""]:\s*(True|False)")]
    private static partial Regex Order();

    [GeneratedRegex(@"['""]shape['""]:\s*\(\s*([0-9]{1,18})L?\s*,\s*([0-9]{1,18})L?\s*,?\s*\)")]
    private static partial Regex Shape();

    private delegate void Decoder(ReadOnlySpan<byte> bytes, Span<double> values);
}
