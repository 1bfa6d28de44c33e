using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace GridCV.Engine.Packing;

/// <summary>Single missing entries, as opposed to whole missing frames.</summary>
internal static class Holes
{
    /// <summary>Frames smaller than this along either side are never patched: they are cheap to fit exactly.</summary>
    private const int MinPatchedSide = 32;

    private const double MaxPatchedFraction = 0.02;

    public static bool In(ReadOnlySpan<double> values) => !values.IsEmpty && TensorPrimitives.IsNaNAny(values);

    /// <summary>The stream with its holes filled by <see cref="TryFill"/>. An empty frame stays empty.</summary>
    public static Asset Filled(Asset stream, int columns)
    {
        if (!In(stream.Values.Span))
        {
            return stream;
        }

        var values = stream.Values.ToArray();
        var size = stream.Frame(0).Length;
        for (var start = 0; start < values.Length; start += size)
        {
            TryFill(values.AsSpan(start, size), columns);
        }

        return stream.WithFrames(stream.FrameNumbers, values);
    }

    public static double ObservedFraction(ReadOnlySpan<double> frame)
    {
        var holes = 0;
        foreach (var value in In(frame) ? frame : [])
        {
            holes += double.IsNaN(value) ? 1 : 0;
        }

        return 1 - ((double)holes / frame.Length);
    }

    /// <summary>
    /// Fills every hole with the mean of its neighbours, from the edge of each gap inwards. False if nothing is
    /// observed.
    /// </summary>
    public static bool TryFill(Span<double> frame, int columns)
    {
        var holes = new List<(int Index, double Value)>();
        for (var i = 0; i < frame.Length; i++)
        {
            holes.AddRange(double.IsNaN(frame[i]) ? [(i, double.NaN)] : []);
        }

        do
        {
            foreach (ref var hole in CollectionsMarshal.AsSpan(holes))
            {
                hole.Value = MeanAround(frame, columns, hole.Index);
            }

            foreach (var (index, value) in holes)
            {
                frame[index] = value;
            }
        }
        while (holes.RemoveAll(hole => !double.IsNaN(hole.Value)) > 0);
        return holes.Count == 0;
    }

    /// <summary>
    /// Fills a camera's scattered dead pixels with the mean of their neighbours, so that the frame can be compressed.
    /// Refuses a small frame, one with many holes, and one with a hole that touches no observed pixel.
    /// </summary>
    public static bool TryPatch(ReadOnlySpan<double> frame, int columns, Span<double> patched)
    {
        if (Math.Min(columns, frame.Length / columns) < MinPatchedSide)
        {
            return false;
        }

        frame.CopyTo(patched);
        var allowed = (int)(MaxPatchedFraction * frame.Length);
        for (var i = 0; i < frame.Length; i++)
        {
            if (!double.IsNaN(frame[i]))
            {
                continue;
            }

            patched[i] = MeanAround(frame, columns, i);
            if (double.IsNaN(patched[i]) || --allowed < 0)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The mean of a hole's observed neighbours, or NaN if it has none.</summary>
    private static double MeanAround(ReadOnlySpan<double> frame, int columns, int i)
    {
        var sum = 0.0;
        var count = 0;
        var column = i % columns;
        foreach (var j in (ReadOnlySpan<int>)
            [i - columns, i + columns, column > 0 ? i - 1 : i, column < columns - 1 ? i + 1 : i])
        {
            if (j >= 0 && j < frame.Length && !double.IsNaN(frame[j]))
            {
                sum += frame[j];
                count++;
            }
        }

        return sum / count;
    }
}
