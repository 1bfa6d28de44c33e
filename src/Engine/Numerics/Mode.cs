using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GridCV.Engine.Numerics;

/// <summary>One axis of a tensor of lanes, which is seen as Outer x Size x Inner with the axis in the middle.</summary>
internal readonly record struct Mode(int Outer, int Size, int Inner)
{
    public int Length => Outer * Size * Inner;

    /// <summary>The same tensor after this axis has been replaced by one of another size.</summary>
    public Mode Resized(int size) => new(Outer, size, Inner);

    /// <summary>The same axis in several such tensors, one after another.</summary>
    public Mode Stacked(int count) => new(Outer * count, Size, Inner);

    /// <summary>
    /// The mode product with a factor of Size x width: result[o, k, i] = sum over j of x[o, j, i] factor[j, k].
    /// </summary>
    public void Reduce<T>(
        ReadOnlySpan<Lanes> x, ReadOnlySpan<T> factor, int width, Span<Lanes> result, bool add = false)
        where T : struct =>
        Product(x, new Strided<T>(ref First(factor, Size * width), width, 1), width, add, result);

    /// <summary>The same for a fold's data, as <see cref="UncachedLanes"/> or <see cref="Singles"/>.</summary>
    public void ReduceData<TX>(ReadOnlySpan<TX> x, ReadOnlySpan<double> factor, int width, Span<Lanes> result)
        where TX : struct =>
        Product(x, new Strided<double>(ref First(factor, Size * width), width, 1), width, add: false, result);

    /// <summary>result[o, j, i] = sum over k of x[o, k, i] factor[j, k]: the transposed mode product.</summary>
    public void Expand<T>(
        ReadOnlySpan<Lanes> x, ReadOnlySpan<T> factor, int width, Span<Lanes> result, bool add = false)
        where T : struct =>
        Resized(width).Product(x, new Strided<T>(ref First(factor, Size * width), 1, width), Size, add, result);

    /// <summary>sums[j, k] += sum over o and i of x[o, j, i] y[o, k, i], where y has width in place of Size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Cross(ReadOnlySpan<Lanes> x, ReadOnlySpan<Lanes> y, int width, Span<Lanes> sums)
    {
        ref var a = ref First(x, Length);
        ref var b = ref First(y, Outer * width * Inner);
        var c = new Strided<Lanes>(ref First<Lanes>(sums, Size * width), width, 1);

        // The longer of the two other axes runs within the kernel's matrices.
        var (inside, outside) = OtherAxes(width, innerFirst: Inner >= Outer);
        Kernel.Multiply(
            outside.Count, Size, inside.Count, width,
            new Strided<Lanes>(ref a, Inner, inside.Stride, outside.Stride),
            new Strided<Lanes>(ref b, inside.ResizedStride, Inner, outside.ResizedStride),
            add: true, c);
    }

    /// <summary>Multiplies along this axis by an upper triangular Size x Size matrix, in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ApplyTriangle(ReadOnlySpan<double> triangle, Span<Lanes> x)
    {
        for (var o = 0; o < Outer; o++)
        {
            var block = x.Slice(o * Size * Inner, Size * Inner);
            for (var j = 0; j < Size; j++)
            {
                for (var i = 0; i < Inner; i++)
                {
                    var sum = Lanes.Zero;
                    for (var k = j; k < Size; k++)
                    {
                        sum += block[(k * Inner) + i] * triangle[(j * Size) + k];
                    }

                    block[(j * Inner) + i] = sum;
                }
            }
        }
    }

    /// <summary>A reference to the first element, after checking the length for the unchecked kernel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref T First<T>(ReadOnlySpan<T> span, int length) => ref MemoryMarshal.GetReference(span[..length]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Product<TX, T>(ReadOnlySpan<TX> x, in Strided<T> factor, int width, bool add, Span<Lanes> result)
        where TX : struct
        where T : struct
    {
        ref var a = ref First(x, Length);
        ref var c = ref First<Lanes>(result, Outer * width * Inner);

        // The kernel is fastest on four rows at a time, so its rows run along Inner unless that axis is too short.
        var (inside, outside) = OtherAxes(width, innerFirst: Inner >= Math.Min(Outer, 4));
        Kernel.Multiply(
            outside.Count, inside.Count, Size, width,
            new Strided<TX>(ref a, inside.Stride, Inner, outside.Stride),
            factor, add,
            new Strided<Lanes>(ref c, inside.ResizedStride, Inner, outside.ResizedStride));
    }

    /// <summary>The outer and inner axes: first the one within the matrices, then the one that stacks them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Axis Inside, Axis Outside) OtherAxes(int width, bool innerFirst)
    {
        var inner = new Axis(Inner, stride: 1, resizedStride: 1);
        var outer = new Axis(Outer, stride: Size * Inner, resizedStride: width * Inner);
        return innerFirst ? (inner, outer) : (outer, inner);
    }

    /// <summary>An axis, with its stride in this tensor and in one that has a width in place of Size.</summary>
    private readonly struct Axis(int count, int stride, int resizedStride)
    {
        public readonly int Count = count;
        public readonly int Stride = stride;
        public readonly int ResizedStride = resizedStride;
    }
}
