using GridCV.Engine;
using GridCV.Workflows.Options;

namespace GridCV.Workflows;

/// <summary>How a forecast is kept in a registry, and what is told of it.</summary>
public sealed record RecordOptions
{
    internal const int MaxDays = 100_000;

    private const int DefaultDays = 400;

    /// <summary>
    /// A webhook. An alert is posted to it when an asset's risk newly passes <see cref="AlertAbove"/>, when a plan
    /// newly says to replace it, and when it goes stale. The address is never stored or shown.
    /// </summary>
    public Uri? Notify { get; init; }

    /// <summary>The chance of failing, within the forecast's first horizon, above which an asset is told of.</summary>
    public double? AlertAbove { get; init; }

    /// <summary>Forecasts that were recorded more than so many days ago are deleted.</summary>
    public int KeepDays { get; init; } = DefaultDays;

    internal static OptionTable<RecordOptions> Table { get; } = new()
    {
        {
            Define.Number("alert-above", "P", "Alert when an asset's risk within the first horizon newly passes P"),
            (o, chance) => o with { AlertAbove = chance }
        },
        {
            Define.Integer("keep-days", "N", "Delete the forecasts that were recorded longer ago", DefaultDays),
            (o, days) => o with { KeepDays = days }
        },
    };

    /// <summary>The message leaves the text out, since a webhook's address is its password.</summary>
    internal static Uri AddressOf(string text) =>
        Uri.TryCreate(text.Trim(), UriKind.Absolute, out var address) ? address : throw BadAddress();

    internal static IEnumerable<string> FaultsOfThreshold(double? chance) => chance is null or (> 0 and < 1)
        ? []
        : [$"{WorkflowKeys.AlertAbove} must lie between 0 and 1, such as 0.2 for 20%, but it is {chance}."];

    /// <param name="hasHorizon">Whether the forecast has a horizon for its risks.</param>
    internal void Validate(bool hasHorizon)
    {
        InputException.ThrowIfAny(FaultsOfThreshold(AlertAbove));
        var fault = this switch
        {
            { Notify: not (null or { IsAbsoluteUri: true, Scheme: "http" or "https" }) } => BadAddress().Template,
            { KeepDays: < 1 or > MaxDays } =>
                $"{WorkflowKeys.KeepDays} must be from 1 to {MaxDays}, but it is {KeepDays}.",
            { AlertAbove: not null } when !hasHorizon =>
                $"{WorkflowKeys.AlertAbove} needs {WorkflowKeys.Within}, the time within which the risk is meant.",
            _ => null,
        };
        InputException.ThrowIfAny(fault is null ? [] : [fault]);
    }

    private static InputException BadAddress() =>
        new($"{WorkflowKeys.Notify} must be an address that begins with https:// or http://.");
}

/// <summary>What recording a forecast did.</summary>
/// <param name="Number">The number of its record.</param>
/// <param name="IsNew">False if the same data and model had already been recorded, so that nothing was added.</param>
/// <param name="AlertsSent">The alerts that the receiver took, those left from earlier forecasts included.</param>
/// <param name="AlertsWaiting">Those that it did not take. The next recording with an address sends them.</param>
/// <param name="Failure">Why it did not. Null if none is waiting.</param>
public sealed record RecordResult(int Number, bool IsNew, int AlertsSent, int AlertsWaiting, string? Failure);
