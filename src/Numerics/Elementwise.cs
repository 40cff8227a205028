using System.Numerics;
using System.Runtime.CompilerServices;

namespace GenoPheno.Numerics;

/// <summary>The cheap steps between products.</summary>
internal static unsafe class Elementwise
{
    /// <summary>target[i, j] = source[i, j] · factors[0, j]</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ScaleColumns(in Matrix source, in Matrix factors, in Matrix target)
    {
        var (rows, sourceStride, targetStride) = (source.Rows, source.RowStride, target.RowStride);
        for (var column = 0; column < source.Columns; column += Vector<float>.Count)
        {
            var factor = Vector.Load(factors.Data + column);
            float* from = source.Data + column,
                to = target.Data + column;
            for (var row = 0; row < rows; row++, from += sourceStride, to += targetStride)
            {
                (Vector.Load(from) * factor).Store(to);
            }
        }
    }

    /// <summary>target[0, j] = factor · Σ left[i, j] · right[i, j]</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ColumnDots(in Matrix left, in Matrix right, float factor, in Matrix target)
    {
        var (rows, leftStride, rightStride) = (left.Rows, left.RowStride, right.RowStride);
        for (var column = 0; column < left.Columns; column += Vector<float>.Count)
        {
            var sum = Vector<float>.Zero;
            float* first = left.Data + column,
                second = right.Data + column;
            for (var row = 0; row < rows; row++, first += leftStride, second += rightStride)
            {
                sum = Vector.MultiplyAddEstimate(Vector.Load(first), Vector.Load(second), sum);
            }

            (sum * factor).Store(target.Data + column);
        }
    }

    /// <summary>target += factor · source</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(in Matrix source, float factor, in Matrix target)
    {
        var (scale, columns) = (new Vector<float>(factor), source.Columns);
        for (var row = 0; row < source.Rows; row++)
        {
            float* from = source.Data + (row * source.RowStride),
                to = target.Data + (row * target.RowStride);
            for (nint column = 0; column < columns; column += Vector<float>.Count)
            {
                Vector.MultiplyAddEstimate(Vector.Load(from + column), scale, Vector.Load(to + column)).Store(to + column);
            }
        }
    }

    /// <summary>target[i, j] += source[i, j] · factors[i]</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaledRows(in Matrix source, ReadOnlySpan<float> factors, in Matrix target)
    {
        var (columns, sourceStride, targetStride) = (target.Columns, source.RowStride, target.RowStride);
        float* from = source.Data,
            to = target.Data;
        foreach (var factor in factors[..target.Rows])
        {
            var scale = new Vector<float>(factor);
            for (nint column = 0; column < columns; column += Vector<float>.Count)
            {
                Vector.MultiplyAddEstimate(Vector.Load(from + column), scale, Vector.Load(to + column)).Store(to + column);
            }

            from += sourceStride;
            to += targetStride;
        }
    }
}
