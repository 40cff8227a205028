using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace GenoPheno.Numerics;

/// <summary>Matrix products. Each element is summed in index order, so the result does not depend on the vector width.</summary>
internal static class Product
{
    /// <summary>target = left · right</summary>
    public static void Store(in Matrix left, in Matrix right, in Matrix target) => Run<Overwrite>(left, right, target);

    /// <summary>target += left · right</summary>
    public static void Add(in Matrix left, in Matrix right, in Matrix target) => Run<Accumulate>(left, right, target);

    /// <summary>As <see cref="Add"/>, but the odd columns take the value that follows each element of the left side.</summary>
    public static void AddPairs(in Matrix left, in Matrix right, in Matrix target) => Run<AccumulatePairs>(left, right, target);

    /// <summary>target *= left · right, element by element</summary>
    public static void Scale(in Matrix left, in Matrix right, in Matrix target) => Run<Rescale>(left, right, target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Run<TUpdate>(in Matrix left, in Matrix right, in Matrix target)
        where TUpdate : struct
    {
        if (left.Columns != right.Rows || left.Rows != target.Rows || right.Columns != target.Columns || right.ColumnStride != 1)
        {
            throw new ArgumentException("The matrices do not fit together.");
        }

        // Not Vector512.IsHardwareAccelerated: .NET clears that on Xeons that lower their clock, where wide FMA still wins.
        if (Avx512F.IsSupported)
        {
            ProductKernel<Simd512, Vector512<float>, TUpdate>.Run(left, right, target);
        }
        else if (Vector256.IsHardwareAccelerated)
        {
            ProductKernel<Simd256, Vector256<float>, TUpdate>.Run(left, right, target);
        }
        else
        {
            ProductKernel<Simd128, Vector128<float>, TUpdate>.Run(left, right, target);
        }
    }

    internal struct Overwrite;

    internal struct Accumulate;

    internal struct AccumulatePairs;

    internal struct Rescale;
}
