using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace GridCV.Engine.Packing;

/// <summary>Facts about a stream that take a pass over its values, computed once for all the folds it is in.</summary>
/// <param name="HasHoles">Whether single entries are missing.</param>
/// <param name="SumOfSquares">The sum of the squares of the observed entries.</param>
internal sealed record StreamSummary(bool HasHoles, double SumOfSquares)
{
    private static readonly ConditionalWeakTable<Asset, StreamSummary> Known = [];

    public static StreamSummary Of(Asset stream) => Known.GetValue(stream, Compute);

    private static StreamSummary Compute(Asset stream)
    {
        var hasHoles = false;
        var sumOfSquares = 0.0;
        for (var position = 0; position < stream.FrameCount; position++)
        {
            hasHoles = hasHoles || Holes.In(stream.Frame(position));
            sumOfSquares += SumOfSquaresOf(stream.Frame(position));
        }

        return new StreamSummary(hasHoles, sumOfSquares);
    }

    /// <summary>
    /// Sums the even and the odd entries apart, as each lane of a packed frame does, so that a stream has the same
    /// sum to the last bit however it is stored.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double SumOfSquaresOf(ReadOnlySpan<double> frame)
    {
        var sums = Vector128<double>.Zero;
        foreach (var pair in MemoryMarshal.Cast<double, Vector128<double>>(frame))
        {
            sums = AddObservedSquares(pair, sums);
        }

        if (int.IsOddInteger(frame.Length))
        {
            sums = AddObservedSquares(Vector128.CreateScalar(frame[^1]), sums);
        }

        return sums[0] + sums[1];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<double> AddObservedSquares(Vector128<double> values, Vector128<double> sums)
    {
        var observed = Vector128.AndNot(values, Vector128.IsNaN(values));
        return Vector128.MultiplyAddEstimate(observed, observed, sums);
    }
}
