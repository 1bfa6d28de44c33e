using GridCV.Engine;
using GridCV.Formats.Results;

namespace GridCV.Reports.FleetPage;

/// <summary>What the fleet's report can show besides the predictions. All of it is optional.</summary>
internal sealed record FleetDetails
{
    /// <summary>The assets' readings, for showing what has moved.</summary>
    public Dataset? Dataset { get; init; }

    public AssetDates? Dates { get; init; }

    /// <summary>The unit of the ages, as a plural noun.</summary>
    public string? Unit { get; init; }

    /// <summary>Horizons, each of which gets a column with the chance of failing within it.</summary>
    public IReadOnlyList<double> Within { get; init; } = [];
}
