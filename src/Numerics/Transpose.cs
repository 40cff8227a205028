using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace GenoPheno.Numerics;

internal static unsafe class Transpose
{
    /// <summary>target = sourceᵀ, in blocks of four by four. The target's padding is left as it is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Copy(in Matrix source, in Matrix target)
    {
        var (rows, columns, down, across) = (source.Rows, source.Columns, source.RowStride, target.RowStride);
        if (rows < 4 || columns < 4)
        {
            CopyOneByOne(source, target);
            return;
        }

        // The last block of each side steps back to end on the edge, and copies a few values twice.
        for (var nextRow = 0; nextRow < rows; nextRow += 4)
        {
            var row = Math.Min(nextRow, rows - 4);
            float* sourceRow = source.Data + (row * down),
                targetColumn = target.Data + row;
            for (var nextColumn = 0; nextColumn < columns; nextColumn += 4)
            {
                nint column = Math.Min(nextColumn, columns - 4);
                float* from = sourceRow + column,
                    to = targetColumn + (column * across);
                Vector128<float> a = Vector128.Load(from),
                    b = Vector128.Load(from + down);
                Vector128<float> c = Vector128.Load(from + (2 * down)),
                    d = Vector128.Load(from + (3 * down));
                Vector128<float> lowAc = ZipLow(a, c),
                    lowBd = ZipLow(b, d),
                    highAc = ZipHigh(a, c),
                    highBd = ZipHigh(b, d);
                ZipLow(lowAc, lowBd).Store(to);
                ZipHigh(lowAc, lowBd).Store(to + across);
                ZipLow(highAc, highBd).Store(to + (2 * across));
                ZipHigh(highAc, highBd).Store(to + (3 * across));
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> ZipLow(Vector128<float> left, Vector128<float> right) =>
        Sse.IsSupported ? Sse.UnpackLow(left, right)
        : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipLow(left, right)
        : Vector128.Create(left[0], right[0], left[1], right[1]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> ZipHigh(Vector128<float> left, Vector128<float> right) =>
        Sse.IsSupported ? Sse.UnpackHigh(left, right)
        : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipHigh(left, right)
        : Vector128.Create(left[2], right[2], left[3], right[3]);
}
