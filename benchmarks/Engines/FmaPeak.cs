using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using GenoPheno.Numerics;

namespace GenoPheno.Benchmarks.Engines;

/// <summary>Twelve independent chains of fused multiply-adds in registers, which is all that a core can do.</summary>
internal static class FmaPeak
{
    private const int Turns = 1_000_000;

    public static double OperationsPerCall =>
        2.0
        * 12
        * Turns
        * (
            Avx512F.IsSupported ? 16
            : Vector256.IsHardwareAccelerated ? 8
            : 4
        );

    public static void Run() =>
        _ =
            Avx512F.IsSupported ? Chains<Simd512, Vector512<float>>()[0]
            : Vector256.IsHardwareAccelerated ? Chains<Simd256, Vector256<float>>()[0]
            : Chains<Simd128, Vector128<float>>()[0];

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static TVector Chains<TSimd, TVector>()
        where TSimd : struct, ISimd<TVector>
        where TVector : struct
    {
        var x = TSimd.Broadcast(1e-3f);
        TVector a = TSimd.Broadcast(1),
            b = TSimd.Broadcast(2),
            c = TSimd.Broadcast(3),
            d = TSimd.Broadcast(4),
            e = TSimd.Broadcast(5),
            f = TSimd.Broadcast(6);
        TVector g = TSimd.Broadcast(7),
            h = TSimd.Broadcast(8),
            i = TSimd.Broadcast(9),
            j = TSimd.Broadcast(10),
            k = TSimd.Broadcast(11),
            l = TSimd.Broadcast(12);
        for (var turn = 0; turn < Turns; turn++)
        {
            a = TSimd.MultiplyAdd(x, x, a);
            b = TSimd.MultiplyAdd(x, x, b);
            c = TSimd.MultiplyAdd(x, x, c);
            d = TSimd.MultiplyAdd(x, x, d);
            e = TSimd.MultiplyAdd(x, x, e);
            f = TSimd.MultiplyAdd(x, x, f);
            g = TSimd.MultiplyAdd(x, x, g);
            h = TSimd.MultiplyAdd(x, x, h);
            i = TSimd.MultiplyAdd(x, x, i);
            j = TSimd.MultiplyAdd(x, x, j);
            k = TSimd.MultiplyAdd(x, x, k);
            l = TSimd.MultiplyAdd(x, x, l);
        }

        // No call may follow while the sums are live, or the JIT would keep them on the stack.
        var firstHalf = TSimd.Add(TSimd.Add(TSimd.Add(a, b), TSimd.Add(c, d)), TSimd.Add(e, f));
        return TSimd.Add(firstHalf, TSimd.Add(TSimd.Add(TSimd.Add(g, h), TSimd.Add(i, j)), TSimd.Add(k, l)));
    }
}
