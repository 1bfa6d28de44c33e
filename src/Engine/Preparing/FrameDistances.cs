using System.Numerics;
using System.Runtime.CompilerServices;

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
    public double[] Steps => field ??= [.. Enumerable.Range(0, stream.FrameCount - 1).Select(StepAfter)];

    /// <summary>From each frame to the running median around it.</summary>
    public double[] FromMedian => field ??=
        [
            .. Enumerable.Range(0, stream.FrameCount)
                .Select(position => FromMedianOf(stream, position, stream.FrameCount)),
        ];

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
        return Distance(stream, position, [middle - far, middle - 1, middle, middle + 1, middle + far]);
    }

    private double StepAfter(int position) =>
        Distance(stream, position + 1, [position, position, position, position, position]);

    /// <summary>The distance of a frame from the entry-wise median of five frames.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Distance(Asset stream, int position, ReadOnlySpan<int> window)
    {
        var values = stream.Values.Span;
        var size = values.Length / stream.FrameCount;
        int a =
            window[0] * size, b = window[1] * size, c = window[2] * size, d = window[3] * size, e = window[4] * size;
        Vector<double> squares = default, counts = default;
        for (var i = 0; i < size; i += Vector<double>.Count)
        {
            // The last vector may run on into the next frame, and those lanes are not counted.
            Vector<double> p = Load(values, a + i), q = Load(values, b + i), r = Load(values, c + i);
            Vector<double> s = Load(values, d + i), t = Load(values, e + i), own = Load(values, (position * size) + i);
            var all = p + q + r + s + t + own;
            var observed = Vector.Equals(all, all) & Vector.LessThan(Vector<long>.Indices, new Vector<long>(size - i));

            // A median-of-five network: drop the lowest and highest of four, then take the median of the rest.
            var low = Vector.MaxNative(Vector.MinNative(p, q), Vector.MinNative(s, t));
            var high = Vector.MinNative(Vector.MaxNative(p, q), Vector.MaxNative(s, t));
            var difference =
                own - Vector.MaxNative(Vector.MinNative(low, high), Vector.MinNative(Vector.MaxNative(low, high), r));
            squares += Vector.ConditionalSelect(observed, difference * difference, Vector<double>.Zero);
            counts += Vector.ConditionalSelect(observed, Vector<double>.One, Vector<double>.Zero);
        }

        return Math.Sqrt(Vector.Sum(squares) / Math.Max(Vector.Sum(counts), 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Load(ReadOnlySpan<double> values, int start) =>
        start + Vector<double>.Count <= values.Length
            ? new Vector<double>(values[start..])
            : LoadPadded(values[start..]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<double> LoadPadded(ReadOnlySpan<double> rest)
    {
        Span<double> padded = stackalloc double[Vector<double>.Count];
        padded.Fill(double.NaN);
        rest.CopyTo(padded);
        return new Vector<double>(padded);
    }
}
