using System.Diagnostics;
using System.Runtime.Intrinsics;
using GridCV.Engine.Numerics;

namespace GridCV.Iteration;

/// <summary>What one core can do at best.</summary>
internal static class Machine
{
    /// <summary>Results go here, so that the compiler cannot drop the loops that make them.</summary>
    public static double Sink { get; private set; }

    public static double MedianSeconds(Action work) => Quantiles.Median(Enumerable.Range(0, 201).Select(_ =>
    {
        var started = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(started).TotalSeconds;
    }));

    /// <summary>Reading a buffer of this size from end to end, through whichever cache holds it.</summary>
    public static double BytesPerSecond(long bytes)
    {
        var buffer = new LaneBuffer((int)(bytes / Vector512<byte>.Count));
        buffer.Values.Fill(1);
        return buffer.Bytes / MedianSeconds(() => Sink += Vectors.Dot(buffer.Span, buffer.Span)[0]);
    }

    /// <summary>Eight independent chains of fused multiply-adds on registers.</summary>
    public static double FlopsPerSecond()
    {
        const int Steps = 200_000, Chains = 8;
        return 2.0 * Steps * Chains * LaneBuffer.Width / MedianSeconds(() =>
        {
            Vector512<double> x = Vector512.Create(1 / (2 + Sink)), a = x, b = a + x, c = b + x, d = c + x;
            Vector512<double> e = d + x, f = e + x, g = f + x, h = g + x;
            for (var step = 0; step < Steps; step++)
            {
                a = Vector512.MultiplyAddEstimate(x, x, a);
                b = Vector512.MultiplyAddEstimate(x, x, b);
                c = Vector512.MultiplyAddEstimate(x, x, c);
                d = Vector512.MultiplyAddEstimate(x, x, d);
                e = Vector512.MultiplyAddEstimate(x, x, e);
                f = Vector512.MultiplyAddEstimate(x, x, f);
                g = Vector512.MultiplyAddEstimate(x, x, g);
                h = Vector512.MultiplyAddEstimate(x, x, h);
            }

            Sink += (a + b + c + d + e + f + g + h)[0];
        });
    }
}
