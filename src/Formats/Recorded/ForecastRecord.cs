using System.Text.Json.Serialization;
using GridCV.Engine;
using GridCV.Engine.Laws;

namespace GridCV.Formats.Recorded;

/// <summary>What is known of one recorded forecast of a fleet. As JSON it is stored, so no name may change.</summary>
internal sealed record ForecastRecord
{
    /// <summary>From 1, in the order of recording. It is also the name of its file.</summary>
    public int Number { get; init; }

    public required DateTimeOffset Recorded { get; init; }

    public required int ModelVersion { get; init; }

    /// <summary><c>predict</c> or <c>plan</c>.</summary>
    public required string Command { get; init; }

    /// <summary>A hash of the data and its present.</summary>
    public required string DataHash { get; init; }

    /// <summary>A hash of that, the model and the options.</summary>
    public required string Key { get; init; }

    /// <summary>The fleet's present, in ISO 8601. Null if the data has no dates.</summary>
    public required string? Present { get; init; }

    /// <summary>The unit of the ages, as a plural noun, if it is known.</summary>
    public required string? Unit { get; init; }

    /// <summary>That unit on the clock of the logs: in seconds if there are dates.</summary>
    public required double ClockPerUnit { get; init; }

    public required double Level { get; init; }

    /// <summary>The horizons of the risks. The first orders the fleet, and raises alerts.</summary>
    public required IReadOnlyList<double> Within { get; init; }

    public required double? AlertAbove { get; init; }

    /// <summary>A plan in sentences.</summary>
    public required IReadOnlyList<string> Summary { get; init; }

    public required IReadOnlyList<string> Notices { get; init; }

    public required IReadOnlyList<string> Cautions { get; init; }

    public int Assets { get; init; }

    public int Alerts { get; init; }
}

/// <summary>What an operator is alerted to.</summary>
[Flags]
internal enum AlertKinds
{
    None = 0,
    Risk = 1,
    Replace = 2,
    Stale = 4,
}

/// <summary>One asset's forecast at the fleet's present, as it is stored.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Start">When it had the age 0, on the fleet's clock and in the unit of the ages.</param>
/// <param name="LastSeen">Its age at its newest reading.</param>
/// <param name="Flags">Reasons for doubting the forecast.</param>
/// <param name="Curve">The forecast, with the age.</param>
/// <param name="AgeOnly">That of the age alone.</param>
internal sealed record RecordedAsset(
    string Name, double Start, double LastSeen, Warnings Flags, TabulatedCurve Curve, TabulatedCurve AgeOnly)
{
    /// <summary>The date at which it had the curve's age, in ISO 8601.</summary>
    public string? Date { get; init; }

    public string? Mode { get; init; }

    /// <summary>The machine that it is a part of, where a repair renews only that part.</summary>
    public string? Machine { get; init; }

    public RecordedDecision? Plan { get; init; }

    /// <summary>What has been told of it, and is not told again while it lasts.</summary>
    public AlertKinds Told { get; init; }

    [JsonIgnore]
    public double Age => Curve.Age;

    /// <summary>When it had that age, on the fleet's clock.</summary>
    [JsonIgnore]
    public double Time => Start + Age;

    /// <summary>
    /// The asset whose time is the fleet's present. One that was renewed just now has no reading yet, and is forecast
    /// from its first frame, which is still to come.
    /// </summary>
    public static RecordedAsset AtPresent(IEnumerable<RecordedAsset> assets) =>
        assets.OrderBy(one => one.Flags.HasFlag(Warnings.Silent)).ThenByDescending(one => one.Time).First();

    public double RiskWithin(double time) => Curve.Probability(Age + time);

    /// <summary>Whether the machine has not been renewed since an earlier forecast.</summary>
    public bool Continues(RecordedAsset earlier) => Age >= earlier.Age && Start < earlier.Time;
}

/// <summary>The columns of a plan.</summary>
internal sealed record RecordedDecision(bool ReplaceNow, double? ReplaceBy, double Risk, double Saving);

/// <summary>An alert as it is stored and posted.</summary>
/// <param name="Id">The same if the alert is ever sent twice.</param>
/// <param name="Kind"><c>risk</c>, <c>replace</c> or <c>stale</c>.</param>
/// <param name="Asset">The asset's name.</param>
/// <param name="Risk">Its chance of failing within <paramref name="Within"/>.</param>
/// <param name="Within">The record's first horizon.</param>
/// <param name="Date">The time of the forecast, if the data has dates.</param>
/// <param name="ModelVersion">The version that made it.</param>
/// <param name="Text">A sentence for chat tools.</param>
internal sealed record Alert(
    string Id, string Kind, string Asset, double Risk, double Within, string? Date, int ModelVersion, string Text);
