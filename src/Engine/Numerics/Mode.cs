using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GridCV.Engine;

/// <summary>One axis of a tensor of lanes, which is seen as Outer x Size x Inner with the axis in the middle.</summary>
internal readonly record struct Mode(int Outer, int Size, int Inner)
{
    public int Length => Outer * Size * Inner;

    /// <summary>The same tensor after this axis has been replaced by one of another size.</summary>
    public Mode Resized(int size) => new(Outer, size, Inner);

    /// <summary>The same axis in several such tensors, one after another.</summary>
    public Mode Stacked(int count) => new(Outer * count, Size, Inner);

    /// <summary>result[o, k, i] = sum over j of x[o, j, i] factor[j, k], for a factor of Size x width.</summary>
    public void Reduce<T>(
        ReadOnlySpan<Lanes> x, ReadOnlySpan<T> factor, int width, Span<Lanes> result, bool add = false)
        where T : struct =>
        Product(x, new Strided<T>(ref First(factor, Size * width), width, 1), width, add, result);

    /// <summary>The same for a fold's data, as <see cref="UncachedLanes"/> or <see cref="Singles"/>.</summary>
    public void ReduceData<TX>(ReadOnlySpan<TX> x, ReadOnlySpan<double> factor, int width, Span<Lanes> result)
        where TX : struct =>
        Product(x, new Strided<double>(ref First(factor, Size * width), width, 1), width, add: false, result);

    /// <summary>
    /// result[o, j, i] = sum over k of x[o, k, i] factor[j, k]: the way back from <see cref="Reduce{T}"/>.
    /// </summary>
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

        // The longer of the two other axes runs inside the kernel.
        var (calls, depth, xCall, xStep, yCall, yStep) = Inner >= Outer
            ? (Outer, Inner, Size * Inner, 1, width * Inner, 1)
            : (Inner, Outer, 1, Size * Inner, 1, width * Inner);
        for (var call = 0; call < calls; call++)
        {
            Kernel.Multiply(
                Size, depth, width,
                new Strided<Lanes>(ref Unsafe.Add(ref a, call * xCall), Inner, xStep),
                new Strided<Lanes>(ref Unsafe.Add(ref b, call * yCall), yStep, Inner),
                add: true, c);
        }
    }

    /// <summary>
    /// sums += X X' basis, X being the tensor unfolded along this axis: the scatter matrix times a basis, never formed.
    /// </summary>
    public void AddScatterTimes(ReadOnlySpan<Lanes> x, ReadOnlySpan<double> basis, int width, Span<Lanes> sums)
    {
        using var scope = Scratch.Open();
        var reduced = Scratch.Take(Outer * width * Inner).Span;
        Reduce(x, basis, width, reduced);
        Cross(x, reduced, width, sums);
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

    /// <summary>The first element, once the span is known to hold enough.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref T First<T>(ReadOnlySpan<T> span, int length) => ref MemoryMarshal.GetReference(span[..length]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Product<TX, T>(ReadOnlySpan<TX> x, Strided<T> factor, int width, bool add, Span<Lanes> result)
        where TX : struct
        where T : struct
    {
        ref var a = ref First(x, Length);
        ref var c = ref First<Lanes>(result, Outer * width * Inner);

        // The kernel takes rows four at a time, so they come from an axis long enough for that.
        var (calls, rows, xCall, xRow, resultCall, resultRow) = Inner >= Math.Min(Outer, 4)
            ? (Outer, Inner, Size * Inner, 1, width * Inner, 1)
            : (Inner, Outer, 1, Size * Inner, 1, width * Inner);
        for (var call = 0; call < calls; call++)
        {
            Kernel.Multiply(
                rows, Size, width,
                new Strided<TX>(ref Unsafe.Add(ref a, call * xCall), xRow, Inner),
                factor, add,
                new Strided<Lanes>(ref Unsafe.Add(ref c, call * resultCall), resultRow, Inner));
        }
    }
}
