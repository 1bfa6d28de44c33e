using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Heads;

/// <summary>
/// The arithmetic of a fully connected layer of 32 units, in single precision. The outputs of one row are two vectors.
/// A layer's parameters are its weights, inputs x 32, followed by its 32 biases.
/// </summary>
internal static class DenseLayer
{
    public const int Units = 32;

    public static int ParameterCount(int inputs) => (inputs + 1) * Units;

    /// <summary>outputs = inputs x weights + biases, for rows of inputs that lie a stride apart.</summary>
    public static void Forward(
        ReadOnlySpan<float> inputs, int stride, ReadOnlySpan<float> layer, Span<float> outputs) =>
        Multiply(inputs, stride, 1, layer[..^Units], layer[^Units..], outputs);

    /// <summary>The gradient in a layer's parameters, given its inputs and the gradient in its outputs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ParameterGradient(
        ReadOnlySpan<float> inputs, int stride, ReadOnlySpan<float> outputGradient, Span<float> gradient)
    {
        Multiply(inputs, 1, stride, outputGradient, offsets: [], gradient[..^Units]);
        var rows = MemoryMarshal.Cast<float, Floats>(outputGradient);
        var low = Floats.Zero;
        var high = Floats.Zero;
        for (var i = 0; i < rows.Length; i += 2)
        {
            low += rows[i];
            high += rows[i + 1];
        }

        low.CopyTo(gradient[^Units..]);
        high.CopyTo(gradient[^Floats.Count..]);
    }

    /// <summary>The gradient in the 32 inputs of a layer, given the gradient in its outputs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void InputGradient(
        ReadOnlySpan<float> layer, ReadOnlySpan<float> outputGradient, Span<float> gradient)
    {
        using var scope = Scratch.Open();
        var transposed = Scratch.Floats(Units * Units);
        for (var i = 0; i < Units; i++)
        {
            for (var j = 0; j < Units; j++)
            {
                transposed[(j * Units) + i] = layer[(i * Units) + j];
            }
        }

        Multiply(outputGradient, Units, 1, transposed, offsets: [], gradient);
    }

    /// <summary>tanh(x) = 1 - 2 / (exp(2 x) + 1), in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Tanh(Span<float> values)
    {
        foreach (ref var x in MemoryMarshal.Cast<float, Floats>(values))
        {
            var doubled = Vector512.ClampNative(x + x, Vector512.Create(-20f), Vector512.Create(20f));
            x = Floats.One - (Vector512.Create(2f) / (Exp(doubled) + Floats.One));
        }
    }

    /// <summary>
    /// exp(x) for |x| up to 80, within a few parts in a million: 2^n by the exponent's bits, times a Taylor series in
    /// the rest. The runtime's own works in double precision, and would take most of a training step.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats Exp(Floats x)
    {
        // Adding 1.5 x 2^23 rounds to a whole number, and leaves that number in the low bits.
        var rounder = Vector512.Create(12582912f);
        var shifted = Vector512.MultiplyAddEstimate(x, Vector512.Create(1.442695f), rounder);
        var rest = Vector512.MultiplyAddEstimate(shifted - rounder, Vector512.Create(-0.6931472f), x);
        var series = Vector512.MultiplyAddEstimate(rest, Vector512.Create(1f / 120), Vector512.Create(1f / 24));
        series = Vector512.MultiplyAddEstimate(rest, series, Vector512.Create(1f / 6));
        series = Vector512.MultiplyAddEstimate(rest, series, Vector512.Create(0.5f));
        series = Vector512.MultiplyAddEstimate(rest, series, Floats.One);
        series = Vector512.MultiplyAddEstimate(rest, series, Floats.One);
        return (series.AsInt32() + (shifted.AsInt32() << 23)).AsSingle();
    }

    /// <summary>
    /// c = a b + offsets, where b and c have 32 columns and a[i, j] is at i x rowStride + j x columnStride. It keeps
    /// the sums of four rows in registers: all their columns with AVX-512, and otherwise half at a time. The terms are
    /// added in the same order either way.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Multiply(
        ReadOnlySpan<float> a, nint rowStride, nint columnStride, ReadOnlySpan<float> b, ReadOnlySpan<float> offsets,
        Span<float> c)
    {
        var right = MemoryMarshal.Cast<float, Floats>(b);
        var results = MemoryMarshal.Cast<float, Floats>(c);
        var rows = c.Length / Units;
        var lastUsed = checked((int)(((rows - 1) * rowStride) + (((b.Length / Units) - 1) * columnStride)));
        ref var first = ref MemoryMarshal.GetReference(a[..(lastUsed + 1)]);
        ReadOnlySpan<Floats> starts = offsets.IsEmpty ? [default, default] : MemoryMarshal.Cast<float, Floats>(offsets);
        var i = 0;
        for (; i + 4 <= rows; i += 4)
        {
            for (var half = 0; half < (Vector512.IsHardwareAccelerated ? 1 : 2); half++)
            {
                FourRows(
                    ref Unsafe.Add(ref first, i * rowStride), rowStride, columnStride, right[half..], starts[half..],
                    results[((2 * i) + half)..]);
            }
        }

        for (; i < rows; i++)
        {
            var low = starts[0];
            var high = starts[1];
            for (var j = 0; j < right.Length / 2; j++)
            {
                var x = Vector512.Create(Unsafe.Add(ref first, (i * rowStride) + (j * columnStride)));
                low = Vector512.MultiplyAddEstimate(x, right[2 * j], low);
                high = Vector512.MultiplyAddEstimate(x, right[(2 * j) + 1], high);
            }

            results[2 * i] = low;
            results[(2 * i) + 1] = high;
        }
    }

    /// <summary>The first vector of four rows of the product, and with AVX-512 the second too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FourRows(
        ref float a, nint rowStride, nint columnStride, ReadOnlySpan<Floats> b, ReadOnlySpan<Floats> starts,
        Span<Floats> c)
    {
        Floats low0 = starts[0], low1 = low0, low2 = low0, low3 = low0;
        Floats high0 = starts[^1], high1 = high0, high2 = high0, high3 = high0;
        ref var next = ref MemoryMarshal.GetReference(b);
        var threeRows = 3 * rowStride;
        for (nint remaining = (b.Length + 1) / 2, at = 0, term = 0; remaining > 0; remaining--, at += columnStride)
        {
            ref var x = ref Unsafe.Add(ref a, at);
            var low = Unsafe.AddByteOffset(ref next, term);
            var high = Vector512.IsHardwareAccelerated ? Unsafe.Add(ref Unsafe.AddByteOffset(ref next, term), 1) : low;
            Add(x, low, high, ref low0, ref high0);
            Add(Unsafe.Add(ref x, rowStride), low, high, ref low1, ref high1);
            Add(Unsafe.Add(ref x, 2 * rowStride), low, high, ref low2, ref high2);
            Add(Unsafe.Add(ref x, threeRows), low, high, ref low3, ref high3);
            term += Units * sizeof(float);
        }

        c[0] = low0;
        c[2] = low1;
        c[4] = low2;
        c[6] = low3;
        if (Vector512.IsHardwareAccelerated)
        {
            c[1] = high0;
            c[3] = high1;
            c[5] = high2;
            c[7] = high3;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(float x, Floats low, Floats high, ref Floats lowSum, ref Floats highSum)
    {
        var broadcast = Vector512.Create(x);
        lowSum = Vector512.MultiplyAddEstimate(broadcast, low, lowSum);
        if (Vector512.IsHardwareAccelerated)
        {
            highSum = Vector512.MultiplyAddEstimate(broadcast, high, highSum);
        }
    }
}
