using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Regression;

/// <summary>The cross products of a regression's columns, summed over all assets.</summary>
internal static class Gram
{
    /// <summary>
    /// The lower triangle of left' right, size x size, for two matrices of batches x stride whose product is symmetric.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Lower(
        ReadOnlySpan<Lanes> left, ReadOnlySpan<Lanes> right, int stride, int size, Span<double> gram)
    {
        const int Band = 4;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(size, stride);
        using var scope = Scratch.Open();
        var band = Scratch.Take(Band * size).Span;
        ref var a = ref MemoryMarshal.GetReference(left);
        var b = new Strided<Lanes>(ref MemoryMarshal.GetReference(right[..left.Length]), stride, 1);
        for (var top = 0; top < size; top += Band)
        {
            var height = Math.Min(Band, size - top);
            Kernel.Multiply(
                matrices: 1, height, left.Length / stride, top + height,
                new Strided<Lanes>(ref Unsafe.Add(ref a, top), 1, stride), b,
                add: false, new Strided<Lanes>(ref band[0], size, 1));
            for (var i = 0; i < height; i++)
            {
                Vectors.SumLanes(band.Slice(i * size, top + i + 1), gram[((top + i) * size)..]);
            }
        }
    }
}
