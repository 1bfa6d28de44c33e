using GridCV.Engine.Heads;

namespace GridCV.Engine;

/// <summary>
/// What an <see cref="IHead"/> learns from. A row is one training asset at one age, so rows of one asset are much
/// alike.
/// </summary>
public sealed class HeadTraining
{
    internal HeadTraining(HazardRows rows, IReadOnlyList<HeadFeature> features, int seed, bool isFinal)
    {
        Rows = rows;
        Features = features;
        Seed = seed;
        IsFinal = isFinal;
    }

    /// <summary>The number of rows.</summary>
    public int Count => Rows.Count;

    /// <summary>What each column of a row holds.</summary>
    public IReadOnlyList<HeadFeature> Features { get; }

    /// <summary>For each row, the time from its age to the failure, or to the last time it was seen running.</summary>
    public ReadOnlySpan<float> TimeLeft => Rows.TimeLeft;

    /// <summary>For each row, whether that time ended in a failure.</summary>
    public ReadOnlySpan<bool> Failed => Rows.Failed;

    /// <summary>The edges of the intervals of time left that a forecast is made in, rising from 0.</summary>
    public ReadOnlySpan<double> Edges => Rows.Edges;

    /// <summary>The seed for any random choice.</summary>
    public int Seed { get; }

    /// <summary>
    /// True when the fit is for a saved model, and may take several times as long as one that is only scored.
    /// </summary>
    public bool IsFinal { get; }

    internal HazardRows Rows { get; }

    /// <summary>The features of one row. They are finite, and may be on any scale.</summary>
    public ReadOnlySpan<float> Row(int index) => Rows.Row(index);

    /// <summary>The positions in a row of the features that meet a condition.</summary>
    public int[] ColumnsWhere(Func<HeadFeature, bool> condition)
    {
        ArgumentNullException.ThrowIfNull(condition);
        return [.. Enumerable.Range(0, Features.Count).Where(column => condition(Features[column]))];
    }
}
