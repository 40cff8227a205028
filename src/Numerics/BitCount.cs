using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace GenoPheno.Numerics;

/// <summary>Counts the bits of combined bit strings. They are of one length, a multiple of <see cref="Alignment"/>.</summary>
internal static class BitCount
{
    /// <summary>The words of a vector.</summary>
    public const int Alignment = 4;

    /// <summary>A vector adds up to 8 to each byte of the running count, which holds 255.</summary>
    private const int WordsPerRun = 31 * Alignment;

    private interface ICombination
    {
        static abstract Vector256<ulong> Of(Vector256<ulong> left, Vector256<ulong> right, Vector256<ulong> mask);

        static abstract ulong Of(ulong left, ulong right, ulong mask);
    }

    public static int WordsFor(int bits) => (bits + (64 * Alignment) - 1) / (64 * Alignment) * Alignment;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Differing(ReadOnlySpan<ulong> left, ReadOnlySpan<ulong> right) => Count<Xor>(left, right, left);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Differing(ReadOnlySpan<ulong> left, ReadOnlySpan<ulong> right, ReadOnlySpan<ulong> mask) =>
        Count<MaskedXor>(left, right, mask);

    /// <summary>Stores the bits that are set in both, and counts them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Intersect(ReadOnlySpan<ulong> left, ReadOnlySpan<ulong> right, Span<ulong> both)
    {
        for (var word = 0; word < left.Length; word += Alignment)
        {
            (Vector256.Create(left[word..]) & Vector256.Create(right[word..])).CopyTo(both[word..]);
        }

        return Count<Left>(both, both, both);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Count<T>(ReadOnlySpan<ulong> left, ReadOnlySpan<ulong> right, ReadOnlySpan<ulong> mask)
        where T : struct, ICombination
    {
        if (right.Length != left.Length || mask.Length != left.Length || left.Length % Alignment != 0)
        {
            ThrowMismatch();
        }

        if (!Avx2.IsSupported)
        {
            var count = 0;
            for (var word = 0; word < left.Length; word++)
            {
                count += BitOperations.PopCount(T.Of(left[word], right[word], mask[word]));
            }

            return count;
        }

        // Each half byte is looked up in a register (Muła, Kurz and Lemire 2018).
        var bitsIn = Vector256.Create((byte)0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4, 0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4);
        var lowHalf = Vector256.Create((byte)0x0F);
        var totals = Vector256<ulong>.Zero;
        for (nuint word = 0, length = (nuint)left.Length; word < length;)
        {
            var run = Vector256<byte>.Zero;
            for (var end = Math.Min(length, word + WordsPerRun); word < end; word += Alignment)
            {
                var bits = T.Of(Load(left, word), Load(right, word), Load(mask, word));
                run += Avx2.Shuffle(bitsIn, bits.AsByte() & lowHalf) + Avx2.Shuffle(bitsIn, (bits >>> 4).AsByte() & lowHalf);
            }

            totals += Avx2.SumAbsoluteDifferences(run, Vector256<byte>.Zero).AsUInt64();
        }

        return (int)Vector256.Sum(totals);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<ulong> Load(ReadOnlySpan<ulong> words, nuint first) =>
        Vector256.LoadUnsafe(ref MemoryMarshal.GetReference(words), first);

    private static void ThrowMismatch() => throw new ArgumentException("The bit strings do not fit together.");

    private struct Left : ICombination
    {
        public static Vector256<ulong> Of(Vector256<ulong> left, Vector256<ulong> right, Vector256<ulong> mask) => left;

        public static ulong Of(ulong left, ulong right, ulong mask) => left;
    }

    private struct Xor : ICombination
    {
        public static Vector256<ulong> Of(Vector256<ulong> left, Vector256<ulong> right, Vector256<ulong> mask) => left ^ right;

        public static ulong Of(ulong left, ulong right, ulong mask) => left ^ right;
    }

    private struct MaskedXor : ICombination
    {
        public static Vector256<ulong> Of(Vector256<ulong> left, Vector256<ulong> right, Vector256<ulong> mask) => (left ^ right) & mask;

        public static ulong Of(ulong left, ulong right, ulong mask) => (left ^ right) & mask;
    }
}
