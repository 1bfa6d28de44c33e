using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace GridCV.Formats.Registry;

/// <summary>
/// A version's <c>version.json</c>: what it was made from, and why it was promoted or rejected. It never changes.
/// </summary>
internal sealed record RegistryVersion
{
    public int Format { get; init; } = ModelRegistry.Format;

    /// <summary>The number, from 1, which is also the name of its folder.</summary>
    public required int Version { get; init; }

    public required DateTimeOffset Created { get; init; }

    /// <summary>Whether retraining made it current. A later rollback does not alter this.</summary>
    public required bool Promoted { get; init; }

    public required string Reason { get; init; }

    public required string SweepId { get; init; }

    public required string DataHash { get; init; }

    public required int Assets { get; init; }

    /// <summary>The options of the sweep and of the comparison, under their names on the command line.</summary>
    public required JsonObject Settings { get; init; }

    public required RecordedSkill CrossValidation { get; init; }

    /// <summary>
    /// For a promoted version, the best one so far, which may be itself. Null in versions from before this was stored.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? Best { get; init; }

    /// <summary>Every later release records the censored share.</summary>
    [JsonIgnore]
    public bool IsOfFirstRelease => CrossValidation.CensoredShare is null;
}

/// <summary>How a model did on the assets of its own sweep while they were held out.</summary>
/// <param name="Error">Its mean relative error.</param>
/// <param name="AgeOnlyError">The same for knowing only the age.</param>
/// <param name="ScoreAt">The fractions of their length at which the streams were cut.</param>
internal sealed record RecordedSkill(double Error, double AgeOnlyError, IReadOnlyList<double> ScoreAt)
{
    /// <summary>Its gain in log-likelihood over the age alone, per failure. Null when it was not measured.</summary>
    public double? LikelihoodGain { get; init; }

    /// <summary>The share of its assets that had not failed. Null in versions from before this was stored.</summary>
    public double? CensoredShare { get; init; }

    /// <summary>Whether so many assets were still running that the errors of the others would mislead.</summary>
    [JsonIgnore]
    public bool IsHeavilyCensored => CensoredShare > 0.2;
}

/// <summary>The registry's <c>current.json</c>, which is replaced whenever a version is added or chosen.</summary>
/// <param name="Format">The version of the registry's format.</param>
/// <param name="Current">The version in use; null before the first.</param>
/// <param name="Newest">The highest version when this was written. A higher one may still await promotion.</param>
internal sealed record RegistryPointer(int Format, int? Current, int Newest)
{
    /// <summary>Whether retraining must leave the current version as it is.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Pinned { get; init; }
}

/// <summary>The registry's <c>forecasts/sent.json</c>, which says how far the alerts have been sent.</summary>
/// <param name="Format">The version of the registry's format.</param>
/// <param name="Record">The number of the record whose alerts were sent last.</param>
/// <param name="Count">How many of them were.</param>
internal sealed record AlertsSent(int Format, int Record, int Count)
{
    /// <summary>How many of a record's alerts are still to be sent.</summary>
    public int LeftOf(int record, int alerts) => record < Record ? 0 : record == Record ? alerts - Count : alerts;
}
