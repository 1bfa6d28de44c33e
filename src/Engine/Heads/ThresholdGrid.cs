using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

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

    /// <summary>The level at or just below a value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ushort LevelOf(int feature, double value) => Steps[feature] == 0
        ? (ushort)0
        : (ushort)Math.Clamp((value - Lowest[feature]) / Steps[feature], 0, ushort.MaxValue);
}
