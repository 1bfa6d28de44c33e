using GridCV.Engine;
using GridCV.Engine.Data;
using GridCV.Formats.Results;

namespace GridCV.Reports.FleetPage;

/// <summary>What the fleet's report can show besides the predictions. All of it is optional.</summary>
internal sealed record FleetDetails
{
    /// <summary>The assets' readings, for showing what has moved.</summary>
    public Dataset? Dataset { get; init; }

    public AssetDates? Dates { get; init; }

    /// <summary>Whether the present is a time that the user gave, and not the fleet's newest reading.</summary>
    public bool IsAsOf { get; init; }

    /// <summary>The doubts about the records.</summary>
    public IReadOnlyList<Caution> Cautions { get; init; } = [];

    /// <summary>What the model says of this data, such as that an attribute is missing.</summary>
    public IReadOnlyList<string> Notices { get; init; } = [];

    /// <summary>The unit of the ages, as a plural noun.</summary>
    public string? Unit { get; init; }

    /// <summary>The longest life in training, of a failed asset or a running one.</summary>
    public double LongestLife { get; init; } = double.PositiveInfinity;

    /// <summary>A longer time left is too far an extrapolation to print, and is shown as "over" this.</summary>
    public double MaxTimeLeft => 3 * LongestLife;

    /// <summary>Horizons, each of which gets a column with the chance of failing within it.</summary>
    public IReadOnlyList<double> Within { get; init; } = [];
}
