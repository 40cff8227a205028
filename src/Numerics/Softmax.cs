using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace GenoPheno.Numerics;

/// <summary>Softmax down the columns of a matrix, which takes only lane-wise operations.</summary>
internal static unsafe class Softmax
{
    // A weight of e^-30 cannot change a float32 sum that holds a 1, and anything smaller breeds slow subnormal numbers.
    private const float LowestScore = -30;
    private const float Log2E = 1.44269504f;

    // Adding 1.5 · 2^23 rounds to a whole number, which lands in the low bits; 127 is the exponent's bias.
    private const float Rounder = 12_582_912 + 127;

    /// <summary>Replaces each score by exp(score - its column's largest), and gives 1 / sum for each column.</summary>
    /// <param name="inverseSums">[1, columns]</param>
    public static void Exponentiate(in Matrix scores, in Matrix inverseSums, float lowest = LowestScore)
    {
        if (Avx512F.IsSupported)
        {
            Exponentiate<Simd512, Vector512<float>>(scores, inverseSums, lowest);
        }
        else if (Vector256.IsHardwareAccelerated)
        {
            Exponentiate<Simd256, Vector256<float>>(scores, inverseSums, lowest);
        }
        else
        {
            Exponentiate<Simd128, Vector128<float>>(scores, inverseSums, lowest);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Exponentiate<TSimd, TVector>(in Matrix scores, in Matrix inverseSums, float lowest)
        where TSimd : struct, ISimd<TVector>
        where TVector : struct
    {
        var stride = scores.RowStride;
        var (floor, log2E, rounder, one) = (
            TSimd.Broadcast(lowest),
            TSimd.Broadcast(Log2E),
            TSimd.Broadcast(Rounder),
            TSimd.Broadcast(1)
        );

        // The minimax polynomial for 2^r on [-1/2, 1/2], within 1e-7 of it.
        var (c1, c2, c3) = (TSimd.Broadcast(0.693146978f), TSimd.Broadcast(0.240222421f), TSimd.Broadcast(0.0555073374f));
        var (c4, c5) = (TSimd.Broadcast(0.00967151281f), TSimd.Broadcast(0.00132647272f));
        for (var column = 0; column < scores.Columns; column += TSimd.Lanes)
        {
            var first = scores.Data + column;
            var end = first + (scores.Rows * stride);
            var largest = Largest<TSimd, TVector>(first, end, stride);
            TVector sum = default;
            for (var score = first; score < end; score += stride)
            {
                // e^x = 2^n · 2^r, where n is the whole number nearest to x · log2(e).
                var x = TSimd.Max(floor, TSimd.Subtract(TSimd.Load(score), largest));
                var rounded = TSimd.MultiplyAdd(x, log2E, rounder);
                var r = TSimd.MultiplyAdd(x, log2E, TSimd.Subtract(rounder, rounded));
                var power = TSimd.MultiplyAdd(TSimd.MultiplyAdd(TSimd.MultiplyAdd(c5, r, c4), r, c3), r, c2);
                power = TSimd.MultiplyAdd(TSimd.MultiplyAdd(power, r, c1), r, one);
                var weight = TSimd.Multiply(power, TSimd.ShiftIntoExponent(rounded));
                TSimd.Store(weight, score);
                sum = TSimd.Add(sum, weight);
            }

            TSimd.Store(TSimd.Divide(one, sum), inverseSums.Data + column);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Largest<TSimd, TVector>(float* first, float* end, nint stride)
        where TSimd : struct, ISimd<TVector>
        where TVector : struct
    {
        // Two rows a turn halve the chain of dependent operations; starting from the last row covers an odd count.
        var largest = TSimd.Load(end - stride);
        for (var score = first; score + stride < end; score += 2 * stride)
        {
            largest = TSimd.Max(largest, TSimd.Max(TSimd.Load(score), TSimd.Load(score + stride)));
        }

        return largest;
    }
}
