using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GridCV.Formats.Context;

namespace GridCV.Formats.Streams;

/// <summary>Tells observed frames from missing ones.</summary>
internal static class FrameFilter
{
    /// <summary>Turns a frame's infinities into NaN, and says whether what is left was observed.</summary>
    public static bool Keep(Span<double> frame, ReadContext context)
    {
        var seen = Scan(frame);
        if (seen.HasFlag(FrameContents.Infinity))
        {
            var count = 0;
            foreach (ref var value in frame)
            {
                if (double.IsInfinity(value))
                {
                    value = double.NaN;
                    count++;
                }
            }

            context.CountInfinities(count);
        }

        return Keep(seen, context);
    }

    public static bool Keep(FrameContents seen, ReadContext context)
    {
        if ((seen & ~FrameContents.Infinity) == FrameContents.Number && !context.Options.KeepZeroFrames)
        {
            context.CountZeroFrames(1);
            return false;
        }

        return seen.HasFlag(FrameContents.Number);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FrameContents Of(double value) => double.IsFinite(value)
        ? (value == 0 ? FrameContents.Number : FrameContents.Number | FrameContents.NonZero)
        : (double.IsNaN(value) ? FrameContents.Nothing : FrameContents.Infinity);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static FrameContents Scan(ReadOnlySpan<double> values)
    {
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        var infinity = new Vector<double>(double.PositiveInfinity);
        Vector<long> number = default, nonZero = default, infinite = default;
        foreach (var vector in vectors)
        {
            var size = Vector.Abs(vector);
            var finite = Vector.LessThan(size, infinity);
            number |= finite;
            nonZero |= finite & Vector.GreaterThan(size, Vector<double>.Zero);
            infinite |= Vector.Equals(size, infinity);
        }

        var seen = (number == default ? FrameContents.Nothing : FrameContents.Number)
            | (nonZero == default ? FrameContents.Nothing : FrameContents.NonZero)
            | (infinite == default ? FrameContents.Nothing : FrameContents.Infinity);
        foreach (var value in values[(vectors.Length * Vector<double>.Count)..])
        {
            seen |= Of(value);
        }

        return seen;
    }
}
