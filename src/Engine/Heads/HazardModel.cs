using System.Text.Json.Serialization;

namespace GridCV.Engine.Heads;

/// <summary>A fitted hazard head. It never changes, and any number of threads may use it.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(NetworkModel), "network")]
[JsonDerivedType(typeof(ForestModel), "forest")]
internal abstract record HazardModel
{
    /// <summary>Writes the cumulative hazard at the end of each interval: finite, positive and rising.</summary>
    public abstract void CumulativeHazards(ReadOnlySpan<float> features, Span<double> atEdges);

    /// <summary>Whether a model that was read from a file is whole, and is for rows of this shape.</summary>
    public abstract bool Fits(int width, int intervals);

    /// <summary>Keeps the cumulative hazard rising where an interval's hazard would be lost to rounding.</summary>
    public static void MakeStrictlyRising(Span<double> cumulativeHazards)
    {
        var previous = 0.0;
        foreach (ref var value in cumulativeHazards)
        {
            value = Math.Max(value, (previous * (1 + 1e-9)) + 1e-12);
            previous = value;
        }
    }
}
