using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace GenoPheno.Numerics;

/// <summary>
/// One query's attention for many individuals at once, where a token is a fixed vector times a call between -1 and 1. Vectors run
/// along the individuals, whose number n is a multiple of <see cref="Matrix.Alignment"/>. They have eight lanes on every CPU, so that
/// sums across them round alike. A table is [2 L, 2]: its rows are each key with the calls 1 and -1, and its columns the query likewise.
/// </summary>
internal static unsafe class SignedAttention
{
    /// <summary>The floor of a table's exponents. It adds at most e^-23 of <see cref="LeastSum"/> for each key.</summary>
    public const float LowestTableScore = -45;

    private const float LeastSum = 3e-10f;

    /// <summary>The scores for any calls, which are linear in the key's call and in the query's.</summary>
    /// <param name="calls">[L, n]</param>
    /// <param name="scores">[L, n]</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Interpolate(in Matrix table, in Matrix calls, int query, in Matrix scores)
    {
        var columns = calls.Columns;
        var queryCalls = calls.Data + (query * calls.RowStride);
        for (var key = 0; key < calls.Rows; key++)
        {
            var (up, down) = (table[2 * key, 0], table[2 * key, 1]);
            var (middle, slope) = (Vector256.Create((up + down) / 2), Vector256.Create((up - down) / 2));
            var keyCalls = calls.Data + (key * calls.RowStride);
            var target = scores.Data + (key * scores.RowStride);
            for (nint i = 0; i < columns; i += Vector256<float>.Count)
            {
                var score = Vector256.MultiplyAddEstimate(Vector256.Load(queryCalls + i), slope, middle);
                (score * Vector256.Load(keyCalls + i)).Store(target + i);
            }
        }
    }

    /// <summary>For calls of ±1: each weight, taken from a table of exponentials, times its key's call.</summary>
    /// <param name="inverseSums">[1, n]</param>
    /// <returns>False if an individual's weights all lie so far below the table's largest that its floor would show.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryLookUp(in Matrix table, in Matrix calls, int query, in Matrix signedWeights, in Matrix inverseSums)
    {
        var (keys, tableStride, callStride, targetStride) = (calls.Rows, table.RowStride, calls.RowStride, signedWeights.RowStride);
        var isAccurate = true;
        for (var column = 0; column < calls.Columns; column += 2 * Vector256<float>.Count)
        {
            var keyCalls = calls.Data + column;
            var target = signedWeights.Data + column;
            var entry = table.Data;
            var firstQuery = Vector256.Load(keyCalls + (query * callStride));
            var secondQuery = Vector256.Load(keyCalls + (query * callStride) + Vector256<float>.Count);
            var (firstSum, secondSum) = (Vector256<float>.Zero, Vector256<float>.Zero);
            for (var key = 0; key < keys; key++, entry += 2 * tableStride, keyCalls += callStride, target += targetStride)
            {
                var (upUp, upDown) = (Vector256.Create(entry[0]), Vector256.Create(entry[1]));
                var (downUp, downDown) = (Vector256.Create(entry[tableStride]), Vector256.Create(entry[tableStride + 1]));
                var (firstKey, secondKey) = (Vector256.Load(keyCalls), Vector256.Load(keyCalls + Vector256<float>.Count));
                var first = BySign(firstKey, BySign(firstQuery, upUp, upDown), BySign(firstQuery, downUp, downDown));
                var second = BySign(secondKey, BySign(secondQuery, upUp, upDown), BySign(secondQuery, downUp, downDown));
                (first * firstKey).Store(target);
                (second * secondKey).Store(target + Vector256<float>.Count);
                (firstSum, secondSum) = (firstSum + first, secondSum + second);
            }

            (Vector256<float>.One / firstSum).Store(inverseSums.Data + column);
            (Vector256<float>.One / secondSum).Store(inverseSums.Data + column + Vector256<float>.Count);
            isAccurate &= Vector256.GreaterThanAll(Vector256.Min(firstSum, secondSum), Vector256.Create(LeastSum));
        }

        return isAccurate;
    }

    /// <summary>Back through softmax and <see cref="Interpolate"/>, to the table's rows of the call 1.</summary>
    /// <param name="keyDots">Each key's vector · the gradient of the undivided output, [L, n].</param>
    /// <param name="outputDots">Minus the output · that gradient, [1, n].</param>
    /// <param name="queryCalls">[1, n]</param>
    /// <param name="dTable">[L, 2]</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Differentiate(
        in Matrix signedWeights,
        in Matrix calls,
        in Matrix keyDots,
        in Matrix outputDots,
        in Matrix queryCalls,
        in Matrix dTable
    )
    {
        var columns = calls.Columns;
        var offsets = outputDots.Data;
        var query = queryCalls.Data;
        for (var key = 0; key < calls.Rows; key++)
        {
            var weights = signedWeights.Data + (key * signedWeights.RowStride);
            var keyCalls = calls.Data + (key * calls.RowStride);
            var dots = keyDots.Data + (key * keyDots.RowStride);
            var (dMiddle, dSlope) = (Vector256<float>.Zero, Vector256<float>.Zero);
            for (nint i = 0; i < columns; i += Vector256<float>.Count)
            {
                var dWeight = Vector256.MultiplyAddEstimate(Vector256.Load(keyCalls + i), Vector256.Load(dots + i), Vector256.Load(offsets + i));
                var dScore = dWeight * Vector256.Load(weights + i);
                dMiddle += dScore;
                dSlope = Vector256.MultiplyAddEstimate(dScore, Vector256.Load(query + i), dSlope);
            }

            dTable[key, 0] = Vector256.Sum(dMiddle + dSlope) / 2;
            dTable[key, 1] = Vector256.Sum(dMiddle - dSlope) / 2;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> BySign(Vector256<float> call, Vector256<float> up, Vector256<float> down) =>
        Avx.IsSupported
            ? Avx.BlendVariable(up, down, call)
            : Vector256.ConditionalSelect(Vector256.LessThan(call, Vector256<float>.Zero), down, up);
}
