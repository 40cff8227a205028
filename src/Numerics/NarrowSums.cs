using System.Runtime.CompilerServices;

namespace GenoPheno.Numerics;

/// <summary>
/// A sum of products left · rightᵀ with few columns. Twelve would leave a quarter of their lanes empty, so for such a number the even
/// and the odd terms are summed apart, side by side, in twice as many. The choice is the same on every CPU, so that all round alike.
/// </summary>
internal sealed unsafe class NarrowSums
{
    private readonly bool _isPaired;
    private readonly Matrix _sums; // [rows, columns], or twice as wide
    private readonly Matrix _right; // [depth, columns], or half as deep and twice as wide

    /// <param name="depth">The most terms of one product.</param>
    public NarrowSums(int rows, int columns, int depth, Arena arena)
    {
        _isPaired = columns <= 20 && columns % 8 is > 0 and <= 4;
        _sums = arena.Allocate(rows, _isPaired ? 2 * columns : columns);
        _right = arena.Allocate(depth, _sums.Columns);
    }

    /// <param name="left">[rows, n]. If n is odd, its padding must be finite.</param>
    /// <param name="right">[columns, n]</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(in Matrix left, in Matrix right)
    {
        if (!_isPaired)
        {
            Transpose.Copy(right, _right);
            Product.Add(left, _right.RowRange(0, right.Columns), _sums);
            return;
        }

        var (pairs, down) = ((right.Columns + 1) / 2, _right.RowStride);
        for (var column = 0; column < right.Rows; column++)
        {
            var source = (long*)(right.Data + (column * right.RowStride));
            var target = _right.Data + (2 * column);
            for (var pair = 0; pair < pairs; pair++, target += down)
            {
                *(long*)target = source[pair];
            }

            if (right.Columns % 2 == 1)
            {
                _right[pairs - 1, (2 * column) + 1] = 0;
            }
        }

        Product.AddPairs(new Matrix(left.Data, left.Rows, pairs, left.RowStride, columnStride: 2), _right.RowRange(0, pairs), _sums);
    }

    /// <summary>target += the sum, which starts again from 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveTo(in Matrix target)
    {
        if (_isPaired)
        {
            for (var row = 0; row < target.Rows; row++)
            {
                var sums = _sums.Data + (row * _sums.RowStride);
                foreach (ref var value in target.Row(row))
                {
                    value += sums[0] + sums[1];
                    sums += 2;
                }
            }
        }
        else
        {
            Elementwise.AddScaled(_sums, 1, target);
        }

        _sums.Clear();
    }
}
