using GridCV.Engine;

namespace GridCV.Formats.Lives;

/// <summary>One entry of a lives file.</summary>
/// <param name="Asset">The asset's name; null when the entries go by order.</param>
/// <param name="Life">The life, or the time left; NaN when the cell is empty.</param>
/// <param name="Place">Where the entry stands, such as "line 3".</param>
internal sealed record LifeRecord(string? Asset, double Life, string Place)
{
    public bool Failed { get; init; } = true;

    public string? Group { get; init; }

    public string? Mode { get; init; }

    /// <summary>The asset with this record's facts. This is the only place where reading sets them.</summary>
    /// <param name="asset">The asset as its data gave it.</param>
    /// <param name="start">The age that <see cref="Life"/> counts from; null when it is unknown.</param>
    public Asset ApplyTo(Asset asset, double? start) =>
        asset with { Life = Life + start, Failed = Failed, Group = Group, Mode = Mode };
}
