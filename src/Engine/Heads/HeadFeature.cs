namespace GridCV.Engine;

/// <summary>What one column of a head's rows holds.</summary>
/// <param name="Source">What it is taken from.</param>
/// <param name="Series">Which signal, channel or attribute that is, from 0. The leading signal comes first.</param>
/// <param name="Kind">How that is summed up.</param>
/// <param name="HalfLife">
/// For a level, a slope or a recent mean: 0, 1 or 2, from the shortest memory to the longest.
/// </param>
public readonly record struct HeadFeature(FeatureSource Source, int Series, FeatureKind Kind, int HalfLife = 0);

/// <summary>What a feature is taken from.</summary>
public enum FeatureSource
{
    /// <summary>The asset's age, the record of its frames, or one of its attributes.</summary>
    Asset,

    /// <summary>One of the signals that the fitted factors make of each frame.</summary>
    Signal,

    /// <summary>One of a table's own channels.</summary>
    Channel,

    /// <summary>A channel that is constant within each asset, and so is an attribute by another name.</summary>
    Constant,

    /// <summary>The series that reaches much the same level at every failure, if the fleet has one.</summary>
    Threshold,
}

/// <summary>How a feature sums up its source. Each uses only what was known at the row's age.</summary>
public enum FeatureKind
{
    /// <summary>The age, in usual stream lengths.</summary>
    Age,

    /// <summary>Its logarithm.</summary>
    LogAge,

    /// <summary>The share of the recent frames that were observed.</summary>
    Observed,

    /// <summary>The share of the age that had passed before the first frame.</summary>
    Unwatched,

    /// <summary>An attribute's number, or 1 if it has a certain category.</summary>
    Attribute,

    /// <summary>The mean of the first frames.</summary>
    Start,

    /// <summary>The mean of all frames, less the start.</summary>
    Mean,

    /// <summary>The level now of a line through the recent frames, less the start.</summary>
    Level,

    /// <summary>That line's rise in one half-life.</summary>
    Slope,

    /// <summary>The mean of the recent frames.</summary>
    RecentMean,

    /// <summary>The newest value.</summary>
    Newest,

    /// <summary>The share of the way to the failure threshold that is left.</summary>
    Distance,

    /// <summary>The logarithm of the time in which a slope would reach that threshold.</summary>
    TimeToReach,
}
