using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace GenoPheno.Numerics;

internal static unsafe class Transpose
{
    /// <summary>target = sourceᵀ. The target's padding is left as it is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Copy(in Matrix source, in Matrix target)
    {
        if (source.Rows < 4 || source.Columns < 4)
        {
            CopyOneByOne(source, target);
        }
        else if (Avx512F.IsSupported && source.Rows >= Simd512.Lanes)
        {
            CopyBlocks<Simd512, Vector512<float>>(source, target);
        }
        else if (Avx.IsSupported && source.Rows >= Simd256.Lanes)
        {
            CopyBlocks<Simd256, Vector256<float>>(source, target);
        }
        else
        {
            CopyBlocks<Simd128, Vector128<float>>(source, target);
        }
    }

    /// <summary>A block has four columns, and a row for each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CopyBlocks<TSimd, TVector>(in Matrix source, in Matrix target)
        where TSimd : struct, ISimd<TVector>
        where TVector : struct
    {
        var (rows, columns, down, across) = (source.Rows, source.Columns, source.RowStride, target.RowStride);

        // The last block of each side steps back to end on the edge, and copies a few values twice.
        for (var nextRow = 0; nextRow < rows; nextRow += TSimd.Lanes)
        {
            var row = Math.Min(nextRow, rows - TSimd.Lanes);
            var sourceRow = source.Data + (row * down);
            var targetColumn = target.Data + row;
            for (var nextColumn = 0; nextColumn < columns; nextColumn += 4)
            {
                nint column = Math.Min(nextColumn, columns - 4);
                var from = sourceRow + column;
                var to = targetColumn + (column * across);
                var a = TSimd.LoadFours(from, 4 * down);
                var b = TSimd.LoadFours(from + down, 4 * down);
                var c = TSimd.LoadFours(from + (2 * down), 4 * down);
                var d = TSimd.LoadFours(from + (3 * down), 4 * down);
                var (lowAc, lowBd) = (TSimd.ZipLow(a, c), TSimd.ZipLow(b, d));
                var (highAc, highBd) = (TSimd.ZipHigh(a, c), TSimd.ZipHigh(b, d));
                TSimd.Store(TSimd.ZipLow(lowAc, lowBd), to);
                TSimd.Store(TSimd.ZipHigh(lowAc, lowBd), to + across);
                TSimd.Store(TSimd.ZipLow(highAc, highBd), to + (2 * across));
                TSimd.Store(TSimd.ZipHigh(highAc, highBd), to + (3 * across));
            }
        }
    }

    private static void CopyOneByOne(in Matrix source, in Matrix target)
    {
        for (var row = 0; row < source.Rows; row++)
        {
            for (var column = 0; column < source.Columns; column++)
            {
                target[column, row] = source[row, column];
            }
        }
    }
}
