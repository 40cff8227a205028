namespace GenoPheno.Numerics;

/// <summary>
/// Products too large for the cache, in tiles that threads share. A tile of the target belongs to one thread, so the result does not
/// depend on how many there are.
/// </summary>
internal static class TiledProduct
{
    private const int Rows = 96;
    private const int Columns = 64;
    private const int Depth = 192;

    /// <summary>Below this, waking a thread takes longer than the work.</summary>
    private const double FewestSharedProducts = 1e7;

    /// <summary>target = left · right</summary>
    public static void Store(Matrix left, Matrix right, Matrix target, int threads) => Run(left, right, target, threads, adds: false);

    /// <summary>target += left · right</summary>
    public static void Add(Matrix left, Matrix right, Matrix target, int threads) => Run(left, right, target, threads, adds: true);

    private static void Run(Matrix left, Matrix right, Matrix target, int threads, bool adds)
    {
        var (down, across) = ((target.Rows + Rows - 1) / Rows, (target.Columns + Columns - 1) / Columns);
        void Multiply(int index)
        {
            var (row, column) = (index % down * Rows, index / down * Columns);
            var (height, width) = (Math.Min(Rows, target.Rows - row), Math.Min(Columns, target.Columns - column));
            var tile = target.RowRange(row, height).ColumnRange(column, width);
            for (var first = 0; first < left.Columns; first += Depth)
            {
                var count = Math.Min(Depth, left.Columns - first);
                var fromLeft = left.RowRange(row, height).ColumnRange(first, count);
                var fromRight = right.RowRange(first, count).ColumnRange(column, width);
                if (adds || first > 0)
                {
                    Product.Add(fromLeft, fromRight, tile);
                }
                else
                {
                    Product.Store(fromLeft, fromRight, tile);
                }
            }
        }

        if (threads > 1 && (double)target.Rows * target.Columns * left.Columns >= FewestSharedProducts)
        {
            Parallel.For(0, down * across, new ParallelOptions { MaxDegreeOfParallelism = threads }, Multiply);
            return;
        }

        for (var index = 0; index < down * across; index++)
        {
            Multiply(index);
        }
    }
}
