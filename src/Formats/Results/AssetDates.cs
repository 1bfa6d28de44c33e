using GridCV.Formats.Context;

namespace GridCV.Formats.Results;

/// <summary>The dates of a dated fleet's ages, by the asset's name.</summary>
internal sealed class AssetDates(AssetCalendar calendar, IEnumerable<string> names)
{
    private readonly Dictionary<string, int> _positions = names.Index().ToDictionary(one => one.Item, one => one.Index);

    /// <summary>The length of one unit of age.</summary>
    public double SecondsPerUnit => calendar.SecondsPerUnit;

    /// <summary>Null for a fleet without dates.</summary>
    public static AssetDates? Of(Fleet fleet) =>
        fleet.Calendar is { } calendar ? new(calendar, fleet.Assets.Select(asset => asset.Name)) : null;

    /// <summary>The same calendar for other names, each of which counts its ages as one of these assets does.</summary>
    public AssetDates As(IReadOnlyList<(string Name, string Asset)> others) => new(
        calendar with { Origins = [.. others.Select(one => calendar.Origins[_positions[one.Asset]])] },
        others.Select(one => one.Name));

    /// <summary>When the asset has this age. Null if that is thousands of years away.</summary>
    public DateTimeOffset? At(string asset, double age) => calendar.DateAt(_positions[asset], age);

    /// <summary>That date in ISO 8601.</summary>
    public string? Iso(string asset, double age) => At(asset, age) is { } date ? calendar.Format(date) : null;
}
