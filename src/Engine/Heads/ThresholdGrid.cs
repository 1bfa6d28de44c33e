using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace GridCV.Engine.Heads;

/// <summary>Evenly spaced thresholds over each feature's training range, so that one takes only 16 bits.</summary>
/// <param name="Lowest">Each feature's threshold at level 0.</param>
/// <param name="Steps">The distance between its levels.</param>
internal sealed record ThresholdGrid(float[] Lowest, float[] Steps)
{
    public static ThresholdGrid Of(HazardRows rows)
    {
        var lowest = rows.Row(0).ToArray();
        var highest = rows.Row(0).ToArray();
        for (var row = 1; row < rows.Count; row++)
        {
            TensorPrimitives.Min(lowest, rows.Row(row), lowest);
            TensorPrimitives.Max(highest, rows.Row(row), highest);
        }

        return new(lowest, [.. lowest.Zip(highest, (low, high) => (float)(((double)high - low) / ushort.MaxValue))]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Threshold(int feature, ushort level) => Lowest[feature] + (level * Steps[feature]);

    /// <summary>For eight features, the level at or just below a value, and its threshold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Singles Levels, Singles Thresholds) AtOrBelow(Vector256<int> features, Singles values)
    {
        var lowest = Of(Lowest, features);
        var steps = Of(Steps, features);
        var levels = Vector256.GreaterThan(steps, Singles.Zero) & Vector256.Floor((values - lowest) / steps);
        levels = Vector256.Clamp(levels, Singles.Zero, Vector256.Create<float>(ushort.MaxValue));
        return (levels, lowest + (levels * steps));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Singles Of(float[] all, Vector256<int> at) => Vector256.Create(
        all[at[0]], all[at[1]], all[at[2]], all[at[3]], all[at[4]], all[at[5]], all[at[6]], all[at[7]]);
}
