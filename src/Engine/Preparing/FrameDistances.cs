using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GridCV.Engine.Preparing;

/// <summary>
/// How far each frame of a stream lies from its neighbours, as a root mean square over the entries that they all have.
/// </summary>
internal sealed class FrameDistances(Asset stream)
{
    /// <summary>The running median reaches this many frames each way.</summary>
    public const int HalfWindow = 2;

    /// <summary>
    /// The distances do not depend on the fold, so they are cached for as long as the stream is in memory.
    /// </summary>
    private static readonly ConditionalWeakTable<Asset, FrameDistances> Known = [];

    /// <summary>From each frame to the next.</summary>
    public double[] Steps => field ??= AllSteps();

    /// <summary>From each frame to the running median around it.</summary>
    public double[] FromMedian => field ??= AllFromMedian();

    public static FrameDistances Of(Asset stream) => Known.GetValue(stream, own => new FrameDistances(own));

    /// <summary>
    /// The distance of one frame from the running median, had the stream ended after so many frames. The window is
    /// centred and includes the frame, so a steady trend or a lasting step lies on its median. At either end it is the
    /// three nearest frames.
    /// </summary>
    public static double FromMedianOf(Asset stream, int position, int count)
    {
        if (count < 4)
        {
            return 0;
        }

        var halfWindow = Math.Min(HalfWindow, Math.Min(position, count - 1 - position));
        var middle = halfWindow > 0 ? position : position == 0 ? 2 : count - 3;

        // A window of three is padded to five by repeating its outer frames, which keeps its median.
        var far = Math.Max(halfWindow, 1);
        var distance = 0.0;
        Distances(stream, position, [middle - far, middle - 1, middle, middle + 1, middle + far], new(ref distance));
        return distance;
    }

    private double[] AllSteps()
    {
        var steps = new double[stream.FrameCount - 1];
        Distances(stream, position: 1, [0, 0, 0, 0, 0], steps);
        return steps;
    }

    private double[] AllFromMedian()
    {
        var distances = new double[stream.FrameCount];
        var inner = Math.Max(0, distances.Length - (2 * HalfWindow));
        for (var position = 0; position < distances.Length; position++)
        {
            if (position == HalfWindow && inner > 0)
            {
                Distances(stream, position, [0, 1, 2, 3, 4], distances.AsSpan(position, inner));
                position += inner;
            }

            distances[position] = FromMedianOf(stream, position, distances.Length);
        }

        return distances;
    }

    /// <summary>
    /// The distance of a frame from the entry-wise median of five frames. For each further result, all six move on by
    /// one.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Distances(Asset stream, int position, ReadOnlySpan<int> window, Span<double> results)
    {
        var values = stream.Values.Span;
        var size = values.Length / stream.FrameCount;
        int a = window[0] * size, b = window[1] * size, c = window[2] * size, d = window[3] * size;
        int e = window[4] * size, at = position * size;
        for (var result = 0; result < results.Length; result++)
        {
            Native squares = default, counts = default;
            for (int i = result * size, left = size; left > 0; i += Native.Count, left -= Native.Count)
            {
                // The last vector may run on into the next frame, and those lanes are not counted.
                Native p = Load(values, a + i), q = Load(values, b + i), r = Load(values, c + i);
                Native s = Load(values, d + i), t = Load(values, e + i), own = Load(values, at + i);
                var all = p + q + r + s + t + own;
                var observed = Vector.Equals(all, all) & Vector.LessThan(Vector<long>.Indices, new Vector<long>(left));

                // A median-of-five network: drop the lowest and highest of four, then take the median of the rest.
                var low = Vector.MaxNative(Vector.MinNative(p, q), Vector.MinNative(s, t));
                var high = Vector.MinNative(Vector.MaxNative(p, q), Vector.MaxNative(s, t));
                var upper = Vector.MinNative(Vector.MaxNative(low, high), r);
                var difference = own - Vector.MaxNative(Vector.MinNative(low, high), upper);
                squares += Vector.ConditionalSelect(observed, difference * difference, Native.Zero);
                counts += Vector.ConditionalSelect(observed, Native.One, Native.Zero);
            }

            results[result] = Math.Sqrt(Vector.Sum(squares) / double.MaxNative(Vector.Sum(counts), 1));
        }
    }

    /// <summary>Lanes past the end are zeros. They belong to no frame, and are never counted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Native Load(ReadOnlySpan<double> values, int start)
    {
        if ((uint)start + Native.Count <= values.Length)
        {
            return Vector.LoadUnsafe(ref MemoryMarshal.GetReference(values), (uint)start);
        }

        var padded = Native.Zero;
        for (var lane = 0; lane < values.Length - start; lane++)
        {
            var isLane = Vector.Equals(Vector<long>.Indices, new Vector<long>(lane));
            padded = Vector.ConditionalSelect(isLane, new Native(values[start + lane]), padded);
        }

        return padded;
    }
}
