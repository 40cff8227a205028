using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace GenoPheno.Numerics;

/// <summary>
/// One query's attention for many individuals, where a key is a fixed vector times a call of ±1. Its weight is then one of two, "up" or
/// "down", whoever the individual is. A signed weight is a weight times its key's call. L is keys, and n individuals.
/// </summary>
internal static unsafe class SignedAttention
{
    /// <summary>The floor of the weights' exponents. It adds at most e^-20 of <see cref="LeastSum"/> for each key.</summary>
    public const float LowestScore = -60;

    private const float LeastSum = 4e-18f;

    /// <summary>With vectors along the individuals, who may have either call at the query.</summary>
    /// <param name="up">[L, 2], for the query's call 1 and -1; and so is <paramref name="down"/>.</param>
    /// <param name="calls">[L, n]</param>
    /// <param name="inverseSums">[1, n]</param>
    /// <returns>False if an individual's weights all lie so far below the largest that their floor would show.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryWeigh(in Matrix up, in Matrix down, in Matrix calls, int query, in Matrix signedWeights, in Matrix inverseSums)
    {
        var columns = calls.Columns;
        var queryCalls = calls.Data + (query * calls.RowStride);
        var sums = inverseSums.Data;
        inverseSums.Clear();
        for (var key = 0; key < calls.Rows; key++)
        {
            var (upUp, upDown) = (new Vector<float>(up[key, 0]), new Vector<float>(up[key, 1]));
            var (downUp, downDown) = (new Vector<float>(down[key, 0]), new Vector<float>(down[key, 1]));
            var keyCalls = calls.Data + (key * calls.RowStride);
            var target = signedWeights.Data + (key * signedWeights.RowStride);
            for (nint i = 0; i < columns; i += Vector<float>.Count)
            {
                var (keyCall, queryCall) = (Vector.Load(keyCalls + i), Vector.Load(queryCalls + i));
                var weight = BySign(keyCall, BySign(queryCall, upUp, upDown), BySign(queryCall, downUp, downDown));
                (weight * keyCall).Store(target + i);
                (weight + Vector.Load(sums + i)).Store(sums + i);
            }
        }

        var isAccurate = true;
        for (var i = 0; i < columns; i++)
        {
            (isAccurate, sums[i]) = (isAccurate && sums[i] > LeastSum, 1 / sums[i]);
        }

        return isAccurate;
    }

    /// <summary>For one individual, with vectors along the keys. All are [1, L].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Weigh(in Matrix up, in Matrix down, in Matrix calls, in Matrix signedWeights)
    {
        for (nint key = 0; key < calls.Columns; key += Vector<float>.Count)
        {
            var signed = BySign(Vector.Load(calls.Data + key), Vector.Load(up.Data + key), -Vector.Load(down.Data + key));
            signed.Store(signedWeights.Data + key);
        }
    }

    /// <summary>
    /// target += Σ weight · x, from Σ signed weight · x and Σ x. With either call, a weight is (up - down) / (up + down) times the signed
    /// one, plus 2 up down / (up + down). Neither term is more than twice the weight, so little is lost where they cancel.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddUnsigned(in Matrix up, in Matrix down, in Matrix signedSums, in Matrix plainSums, in Matrix target)
    {
        for (var row = 0; row < target.Rows; row++)
        {
            for (var key = 0; key < target.Columns; key += Vector<float>.Count)
            {
                var (high, low) = (Vector.LoadUnsafe(ref up[row, key]), Vector.LoadUnsafe(ref down[row, key]));
                var inverse = Vector<float>.One / (high + low);
                var signed = (high - low) * inverse * Vector.LoadUnsafe(ref signedSums[row, key]);
                var plain = 2 * high * inverse * low * Vector.LoadUnsafe(ref plainSums[row, key]);
                (Vector.LoadUnsafe(ref target[row, key]) + signed + plain).StoreUnsafe(ref target[row, key]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> BySign(Vector<float> call, Vector<float> up, Vector<float> down) =>
        Avx.IsSupported && Vector<float>.Count == Vector256<float>.Count
            ? Avx.BlendVariable(up.AsVector256(), down.AsVector256(), call.AsVector256()).AsVector()
            : Vector.ConditionalSelect(Vector.LessThan(call, Vector<float>.Zero), down, up);
}
