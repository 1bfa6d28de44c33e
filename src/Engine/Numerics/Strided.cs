using System.Runtime.CompilerServices;

namespace GridCV.Engine.Numerics;

/// <summary>
/// A stack of matrices in memory, given by its first element and the distances between its rows, its columns and its
/// matrices. With no distance between the matrices, they are all the same one.
/// </summary>
internal readonly ref struct Strided<T>(ref T first, nint rowStride, nint columnStride, nint matrixStride = 0)
{
    public readonly ref T First = ref first;
    public readonly nint RowStride = rowStride;
    public readonly nint ColumnStride = columnStride;
    public readonly nint MatrixStride = matrixStride;

    /// <summary>The part that begins at this matrix and column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Strided<T> From(int matrix, int column) =>
        new(ref Unsafe.Add(ref First, (matrix * MatrixStride) + (column * ColumnStride)),
            RowStride, ColumnStride, MatrixStride);
}
