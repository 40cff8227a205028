using System.Runtime.InteropServices;

namespace GenoPheno.Numerics;

/// <summary>Owns native memory for matrices, zeroed and aligned to cache lines, and frees it all at once.</summary>
internal sealed unsafe class Arena : IDisposable
{
    private readonly List<nint> _blocks = [];

    public Matrix Allocate(int rows, int columns)
    {
        // Rows that lie a multiple of 1 KB apart would compete for the same few cache sets.
        var stride = Matrix.Pad(columns) % 256 == 0 ? Matrix.Pad(columns) + Matrix.Alignment : Matrix.Pad(columns);
        var block = NativeMemory.AlignedAlloc((nuint)((long)rows * stride * sizeof(float)), Matrix.Alignment * sizeof(float));
        _blocks.Add((nint)block);
        var matrix = new Matrix((float*)block, rows, columns, stride);
        matrix.Clear();
        return matrix;
    }

    public Matrix[] Allocate(int count, int rows, int columns) => [.. Enumerable.Range(0, count).Select(_ => Allocate(rows, columns))];

    public void Dispose()
    {
        _blocks.ForEach(block => NativeMemory.AlignedFree((void*)block));
        _blocks.Clear();
    }
}
