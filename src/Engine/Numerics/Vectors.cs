using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace GridCV.Engine.Numerics;

/// <summary>
/// Small loops over lanes and over short vectors. Each adds in a fixed order, wherever its data lies in memory.
/// </summary>
internal static class Vectors
{
    /// <summary>How many <see cref="Native"/> vectors make one <see cref="Lanes"/>.</summary>
    public static int NativesPerBatch => LaneBuffer.Width / Native.Count;

    public static Span<double> Flat(this Span<Lanes> lanes) => MemoryMarshal.Cast<Lanes, double>(lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Native> AsNative(this Span<Lanes> lanes) => MemoryMarshal.Cast<Lanes, Native>(lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<Native> AsNative(this ReadOnlySpan<Lanes> lanes) =>
        MemoryMarshal.Cast<Lanes, Native>(lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Widen(in Singles x)
    {
        ref var halves = ref Unsafe.As<Singles, Vector128<float>>(ref Unsafe.AsRef(in x));
        return Vector512.IsHardwareAccelerated ? Vector512.WidenLower(x.ToVector512Unsafe())
            : Avx.IsSupported ? Vector512.Create(
                Avx.ConvertToVector256Double(halves), Avx.ConvertToVector256Double(Unsafe.Add(ref halves, 1)))
            : Vector512.Create(Vector256.WidenLower(x), Vector256.WidenUpper(x));
    }

    /// <summary>Asks the processor to fetch some values, so that the waits for scattered rows overlap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Prefetch(Span<float> values)
    {
        const int PerCacheLine = 16;
        for (var i = 0; Sse.IsSupported && i < values.Length; i += PerCacheLine)
        {
            Sse.Prefetch0(Unsafe.AsPointer(ref values[i]));
        }
    }

    /// <summary>The sum of x[i] y[i], in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Dot(ReadOnlySpan<Lanes> x, ReadOnlySpan<Lanes> y)
    {
        Lanes even = default, odd = default;
        y = y[..x.Length];
        var i = 0;
        for (; i < x.Length - 1; i += 2)
        {
            even = Vector512.MultiplyAddEstimate(x[i], y[i], even);
            odd = Vector512.MultiplyAddEstimate(x[i + 1], y[i + 1], odd);
        }

        return (i < x.Length ? Vector512.MultiplyAddEstimate(x[i], y[i], even) : even) + odd;
    }

    /// <summary>The sum of x[i] y[i].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        var wideX = MemoryMarshal.Cast<double, Vector256<double>>(x);
        var wideY = MemoryMarshal.Cast<double, Vector256<double>>(y[..x.Length]);
        var sums = Vector256<double>.Zero;
        for (var i = 0; i < wideX.Length; i++)
        {
            sums = Vector256.MultiplyAddEstimate(wideX[i], wideY[i], sums);
        }

        var sum = Vector256.Sum(sums);
        for (var i = wideX.Length * Vector256<double>.Count; i < x.Length; i++)
        {
            sum += x[i] * y[i];
        }

        return sum;
    }

    /// <summary>y += scale x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(double scale, ReadOnlySpan<double> x, Span<double> y)
    {
        var wideX = MemoryMarshal.Cast<double, Vector256<double>>(x);
        var wideY = MemoryMarshal.Cast<double, Vector256<double>>(y[..x.Length]);
        for (var i = 0; i < wideX.Length; i++)
        {
            wideY[i] += wideX[i] * scale;
        }

        for (var i = wideX.Length * Vector256<double>.Count; i < x.Length; i++)
        {
            y[i] += x[i] * scale;
        }
    }

    /// <summary>y += scale x, with a scale for each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Lanes scale, ReadOnlySpan<Lanes> x, Span<Lanes> y)
    {
        y = y[..x.Length];
        for (var i = 0; i < x.Length; i++)
        {
            y[i] = Vector512.MultiplyAddEstimate(scale, x[i], y[i]);
        }
    }

    /// <summary>The largest of the eight lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double MaxLane(Lanes x)
    {
        var four = Vector256.MaxNative(x.GetLower(), x.GetUpper());
        var two = Vector128.MaxNative(four.GetLower(), four.GetUpper());
        return Math.Max(two[0], two[1]);
    }

    /// <summary>totals[i] = the sum of the eight lanes of x[i].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SumLanes(ReadOnlySpan<Lanes> x, Span<double> totals)
    {
        for (var i = 0; i < x.Length; i++)
        {
            totals[i] = Vector512.Sum(x[i]);
        }
    }

    /// <summary>The sums over the lanes, in scratch memory.</summary>
    public static Span<double> SumLanes(ReadOnlySpan<Lanes> x)
    {
        var totals = Scratch.Take(LaneBuffer.LengthFor(x.Length)).Values[..x.Length];
        SumLanes(x, totals);
        return totals;
    }
}
