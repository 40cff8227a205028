using System.Runtime.CompilerServices;

namespace GenoPheno.Numerics;

/// <summary>
/// The register-blocked kernel behind every product: up to 6 rows by 4 vectors of sums stay in registers while it walks
/// the shared dimension. Block sizes are type arguments, so the JIT drops the unused rows and vectors of each variant.
/// </summary>
internal static unsafe class ProductKernel<TSimd, TVector, TUpdate>
    where TSimd : struct, ISimd<TVector>
    where TVector : struct
    where TUpdate : struct
{
    private interface ICount
    {
        static abstract int Value { get; }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run(in Matrix left, in Matrix right, in Matrix target)
    {
        for (var column = 0; column < target.Columns;)
        {
            var remaining = (target.Columns - column + TSimd.Lanes - 1) / TSimd.Lanes;

            // One vector alone has too few sums to hide the latency of FMA, so none is left over.
            var vectors =
                TSimd.Registers < 32 ? (remaining == 3 ? 3 : Math.Min(remaining, 2))
                : remaining == 5 ? 3
                : Math.Min(remaining, 4);
            switch (vectors)
            {
                case 4:
                    Strip<Four>(left, right, target, column);
                    break;
                case 3:
                    Strip<Three>(left, right, target, column);
                    break;
                case 2:
                    Strip<Two>(left, right, target, column);
                    break;
                default:
                    Strip<One>(left, right, target, column);
                    break;
            }

            column += vectors * TSimd.Lanes;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Strip<TVectors>(in Matrix left, in Matrix right, in Matrix target, int column)
        where TVectors : struct, ICount
    {
        var row = TVectors.Value == 1 ? TallBlocks(left, right, target, column) : 0;
        row = 7 * TVectors.Value < TSimd.Registers ? Blocks<Six, TVectors>(left, right, target, row, column) : row;
        row = target.Rows - row >= 4 ? Blocks<Four, TVectors>(left, right, target, row, column) : row;
        row = target.Rows - row >= 2 ? Blocks<Two, TVectors>(left, right, target, row, column) : row;
        if (row < target.Rows)
        {
            Blocks<One, TVectors>(left, right, target, row, column);
        }
    }

    /// <returns>The first row that is left for a smaller block.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static int Blocks<TRows, TVectors>(in Matrix left, in Matrix right, in Matrix target, int row, int column)
        where TRows : struct, ICount
        where TVectors : struct, ICount
    {
        for (; row + TRows.Value <= target.Rows; row += TRows.Value)
        {
            RowSums<TVectors> sum0 = default,
                sum1 = default,
                sum2 = default,
                sum3 = default,
                sum4 = default,
                sum5 = default;
            var (down, along, rightDown) = (left.RowStride, left.ColumnStride, right.RowStride);
            var upper = left.Data + (row * down);
            var lower = upper + (3 * down);
            var twoDown = 2 * down;
            var source = right.Data + column;
            for (var remaining = left.Columns; remaining > 0; remaining--)
            {
                // Separate locals: gathered into a struct, the JIT passes them through the stack.
                var a = TSimd.Load(source);
                var b = TVectors.Value > 1 ? TSimd.Load(source + TSimd.Lanes) : a;
                var c = TVectors.Value > 2 ? TSimd.Load(source + (2 * TSimd.Lanes)) : a;
                var d = TVectors.Value > 3 ? TSimd.Load(source + (3 * TSimd.Lanes)) : a;
                sum0.Add(upper, a, b, c, d);
                if (TRows.Value > 1)
                {
                    sum1.Add(upper + down, a, b, c, d);
                }

                if (TRows.Value > 2)
                {
                    sum2.Add(upper + twoDown, a, b, c, d);
                    sum3.Add(lower, a, b, c, d);
                }

                if (TRows.Value > 4)
                {
                    sum4.Add(lower + down, a, b, c, d);
                    sum5.Add(lower + twoDown, a, b, c, d);
                }

                upper += along;
                lower += along;
                source += rightDown;
            }

            var stride = target.RowStride;
            var output = target.Data + (row * stride) + column;
            sum0.Write(output);
            if (TRows.Value > 1)
            {
                sum1.Write(output + stride);
            }

            if (TRows.Value > 2)
            {
                sum2.Write(output + (2 * stride));
                sum3.Write(output + (3 * stride));
            }

            if (TRows.Value > 4)
            {
                sum4.Write(output + (4 * stride));
                sum5.Write(output + (5 * stride));
            }
        }

        return row;
    }

    /// <summary>For a strip of one vector, where six sums would leave the FMA units waiting for each other's results.</summary>
    /// <inheritdoc cref="Blocks" path="/returns"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static int TallBlocks(in Matrix left, in Matrix right, in Matrix target, int column)
    {
        var row = 0;
        for (; row + 12 <= target.Rows; row += 12)
        {
            ThreeRows sums0 = default,
                sums3 = default,
                sums6 = default,
                sums9 = default;
            var (down, along, rightDown) = (left.RowStride * sizeof(float), left.ColumnStride * sizeof(float), right.RowStride);
            var row0 = (byte*)left.Data + (row * down);
            byte* row3 = row0 + (3 * down),
                row6 = row0 + (6 * down),
                row9 = row0 + (9 * down);
            var source = right.Data + column;
            for (var remaining = left.Columns; remaining > 0; remaining--)
            {
                var vector = TSimd.Load(source);
                sums0.Add(row0, down, vector);
                sums3.Add(row3, down, vector);
                sums6.Add(row6, down, vector);
                sums9.Add(row9, down, vector);
                row0 += along;
                row3 += along;
                row6 += along;
                row9 += along;
                source += rightDown;
            }

            var stride = target.RowStride;
            var output = target.Data + (row * stride) + column;
            sums0.Write(output, stride);
            sums3.Write(output + (3 * stride), stride);
            sums6.Write(output + (6 * stride), stride);
            sums9.Write(output + (9 * stride), stride);
        }

        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Spread(float* factor) =>
        typeof(TUpdate) == typeof(Product.AccumulatePairs) ? TSimd.BroadcastPair(factor) : TSimd.Broadcast(*factor);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Update(TVector sum, float* target)
    {
        var value =
            typeof(TUpdate) == typeof(Product.Overwrite) ? sum
            : typeof(TUpdate) == typeof(Product.Rescale) ? TSimd.Multiply(sum, TSimd.Load(target))
            : TSimd.Add(sum, TSimd.Load(target));
        TSimd.Store(value, target);
    }

    private struct ThreeRows
    {
        private TVector _first,
            _second,
            _third;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(byte* factors, nint down, TVector vector)
        {
            _first = TSimd.MultiplyAdd(vector, Spread((float*)factors), _first);
            _second = TSimd.MultiplyAdd(vector, Spread((float*)(factors + down)), _second);
            _third = TSimd.MultiplyAdd(vector, Spread((float*)(factors + (2 * down))), _third);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Write(float* target, nint stride)
        {
            Update(_first, target);
            Update(_second, target + stride);
            Update(_third, target + (2 * stride));
        }
    }

    private struct RowSums<TVectors>
        where TVectors : struct, ICount
    {
        private TVector _first,
            _second,
            _third,
            _fourth;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(float* factor, TVector a, TVector b, TVector c, TVector d)
        {
            var scale = Spread(factor);
            _first = TSimd.MultiplyAdd(scale, a, _first);
            if (TVectors.Value > 1)
            {
                _second = TSimd.MultiplyAdd(scale, b, _second);
            }

            if (TVectors.Value > 2)
            {
                _third = TSimd.MultiplyAdd(scale, c, _third);
            }

            if (TVectors.Value > 3)
            {
                _fourth = TSimd.MultiplyAdd(scale, d, _fourth);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Write(float* target)
        {
            Update(_first, target);
            if (TVectors.Value > 1)
            {
                Update(_second, target + TSimd.Lanes);
            }

            if (TVectors.Value > 2)
            {
                Update(_third, target + (2 * TSimd.Lanes));
            }

            if (TVectors.Value > 3)
            {
                Update(_fourth, target + (3 * TSimd.Lanes));
            }
        }
    }

    private struct One : ICount
    {
        public static int Value => 1;
    }

    private struct Two : ICount
    {
        public static int Value => 2;
    }

    private struct Three : ICount
    {
        public static int Value => 3;
    }

    private struct Four : ICount
    {
        public static int Value => 4;
    }

    private struct Six : ICount
    {
        public static int Value => 6;
    }
}
