namespace GridCV.Engine;

/// <summary>What the factors are given of each frame. Under the live protocol a sweep tries several.</summary>
public enum View
{
    /// <summary>An image's pixels; or of a table, the channels that seem related to failure.</summary>
    Plain,

    /// <summary>
    /// An image's lowest cosine terms, whitened by their noise. A drifting load then counts for little.
    /// </summary>
    Whitened,

    /// <summary>Some of an image's values in rising order, whitened likewise. They survive a shifted camera.</summary>
    Sorted,

    /// <summary>All of a table's channels.</summary>
    AllChannels,
}
