using System.Runtime.CompilerServices;

namespace GenoPheno.Numerics;

/// <summary>
/// A view of floats in an <see cref="Arena"/>. Stored rows are padded to whole vectors, so kernels need no remainder
/// loops: they may read and write up to <see cref="PaddedColumns"/>.
/// </summary>
internal readonly unsafe struct Matrix(float* data, int rows, int columns, nint rowStride, nint columnStride = 1)
{
    /// <summary>The lanes of the widest vector. The same on every CPU, so that all of them round alike.</summary>
    public const int Alignment = 16;

    public float* Data => data;

    public int Rows => rows;

    public int Columns => columns;

    public int PaddedColumns => Pad(columns);

    public nint RowStride => rowStride;

    public nint ColumnStride => columnStride;

    /// <summary>The transpose, with nothing moved. It serves as the left side of a product, and as the source of a copy.</summary>
    public Matrix T => new(data, columns, rows, columnStride, rowStride);

    public ref float this[int row, int column] => ref data[(row * rowStride) + (column * columnStride)];

    public static int Pad(int columns) => (columns + Alignment - 1) & -Alignment;

    public Span<float> Row(int row) => new(data + (row * rowStride), columns);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Matrix RowRange(int first, int count) => new(data + (first * rowStride), count, columns, rowStride, columnStride);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Matrix ColumnRange(int first, int count) => new(data + (first * columnStride), rows, count, rowStride, columnStride);

    /// <summary>One long row as a matrix of its own, whose rows are padded as usual.</summary>
    public Matrix Fold(int row, int newRows, int newColumns) => new(data + (row * rowStride), newRows, newColumns, Pad(newColumns));

    public void Clear() => System.Runtime.InteropServices.NativeMemory.Clear(data, (nuint)(rows * rowStride * sizeof(float)));

    /// <param name="values">Row after row, with no padding.</param>
    public void CopyFrom(ReadOnlySpan<float> values)
    {
        for (var row = 0; row < rows; row++)
        {
            values.Slice(row * columns, columns).CopyTo(Row(row));
        }
    }

    public void CopyTo(Span<float> values)
    {
        for (var row = 0; row < rows; row++)
        {
            Row(row).CopyTo(values[(row * columns)..]);
        }
    }
}
