using GridCV.Engine;
using GridCV.Engine.Planning;
using GridCV.Formats.Messages;
using GridCV.Reports.FleetPage;
using GridCV.Reports.Markup;

namespace GridCV.Reports.PlanPage;

/// <summary>A plan in plain sentences. The terminal, the JSON and the report all give them.</summary>
internal sealed record PlanSummary(
    IReadOnlyList<PlannedAsset> Assets, IReadOnlyList<SparesDemand> Spares, Visits Visits, FleetDetails Details)
{
    private const int MaxNamed = 12;

    private readonly FleetCalendar? _calendar = Details.Dates is { } dates
        ? new FleetCalendar(dates, Assets.Select(asset => asset.Prediction), Details.MaxTimeLeft)
        : null;

    public required FleetCosts Costs { get; init; }

    /// <summary>The best fixed age, if there is one that all assets share.</summary>
    public required double? BestAge { get; init; }

    /// <summary>False if the costs are those of replacing by age, though the plan goes by forecasts.</summary>
    public required bool IsReplayed { get; init; }

    public required string FailureCost { get; init; }

    public required string ReplacementCost { get; init; }

    public required int? MaxPerVisit { get; init; }

    /// <summary>The plan's own notices, without those of its forecast.</summary>
    public IReadOnlyList<string> Notices { get; init; } = [];

    public PlanBasis Basis => Assets.Max(asset => asset.Basis);

    public FleetCosts? KnownCosts => IsReplayed && Costs.Unseen <= PolicyTrial.MaxUnseen ? Costs : null;

    public Estimate? Saving => Basis == PlanBasis.RunToFailure ? null : KnownCosts?.Saving;

    /// <summary>The assets to replace now, the one whose wait would cost most first.</summary>
    public List<PlannedAsset> DueNow => [.. Assets.Where(asset => asset.ReplaceNow).OrderBy(asset => -asset.Saving)];

    /// <summary>The others that are due within the horizon, the soonest first.</summary>
    public List<PlannedAsset> DueLater =>
    [
        .. Assets.Where(asset => !asset.ReplaceNow && TimeUntilDue(asset) <= Spares[^1].Until * (1 + 1e-9))
            .OrderBy(asset => Math.Round(TimeUntilDue(asset)!.Value, 6)).ThenBy(asset => -asset.Risk),
    ];

    public string Headline => DueNow.Count == 0
        ? "Replace nothing at this visit"
        : $"Replace {Words.GroupedCount(DueNow.Count, "asset")} {Soonest}";

    /// <summary>The policy that the saving is measured against.</summary>
    public string Alternative => Basis != PlanBasis.Forecast ? "running to failure"
        : BestAge is { } age ? $"replacing at the best fixed age, {Time(age)}"
        : "the best plan that takes no readings";

    private string Soonest => Visits.Lead > 0 ? By(Visits.Lead) : "at this visit";

    public static double? TimeUntilDue(PlannedAsset asset) => asset.ReplaceBy - asset.Prediction.Age;

    public string WorkSentence()
    {
        static string Named(PlannedAsset asset) => asset.Prediction is { Flags: not Warnings.None } doubtful
            ? $"{doubtful.Asset} (flagged {ReportText.Describe(doubtful.Flags)})"
            : asset.Prediction.Asset;
        var due = DueNow;
        var next = DueLater is [var first, ..]
            ? $" Next is asset {Words.Printable(Named(first))}, {By(TimeUntilDue(first)!.Value)}."
            : "";
        return due.Count == 0
            ? $"{Headline}.{next}"
            : $"Replace {(due.Count == 1 ? "asset" : "assets")} {Words.Some(due.Select(Named), MaxNamed)} {Soonest}."
                + (due.Sum(asset => asset.Saving) is > 0 and var cost
                    ? $" Waiting would cost about {Words.Figure(cost)} more."
                    : "");
    }

    public string SavingSentence()
    {
        var rule = Basis switch
        {
            PlanBasis.RunToFailure => "No replacement pays at these costs, so let every asset run to failure.",
            PlanBasis.FixedAge => "The readings earn nothing at these costs, so replace by age"
                + (BestAge is { } age ? $", at {Time(age)}." : "."),
            _ => "",
        };
        var saving = (Saving, KnownCosts) switch
        {
            ({ } share, { } costs) => $"On the training fleet, this plan {PolicyWords.Saving(share, Alternative)}. "
                + $"For this fleet that is {Words.Figure(costs.Rate)} against {Words.Figure(costs.AlternativeRate)} "
                + $"per {PolicyWords.PerTime(Details.Unit)}.",
            _ when Basis == PlanBasis.RunToFailure => "",
            _ when !IsReplayed => "This model cannot say what the plan saves.",
            _ => $"The long-run saving cannot be known, since {Words.Percent(Costs.Unseen)} of the training lives "
                + "outlast the record.",
        };
        return $"{rule} {saving}".Trim();
    }

    public string SparesSentence()
    {
        var (until, parts, replacements, failures, _) = Spares[^1];
        return $"{Words.Capitalize(By(until))}, expect to need {Count(parts.Value)} spares ({parts.Lower:N0} to "
            + $"{parts.Upper:N0}): {Count(replacements.Value)} for replacements and {Count(failures.Value)} for "
            + "failures.";
    }

    /// <summary>"by 14 March", or without dates, "within 30 hours".</summary>
    public string By(double time) => _calendar is null ? $"within {Time(time)}" : $"by {When(time)}";

    /// <summary>A time from now, as a date if the fleet has dates.</summary>
    public string When(double time) => _calendar is null ? Time(time) : _calendar.Describe(
        Details.Dates!.At(Present.Asset, Present.Age + time), Visits.Every * Details.Dates.SecondsPerUnit < 86_400);

    public string? IsoDateAfter(double time) => Details.Dates?.Iso(Present.Asset, Present.Age + time);

    public string Time(double time) => PolicyWords.Time(time, Details.Unit);

    public static string Count(double expected) => expected < 9.95 ? $"{expected:F1}" : $"{expected:N0}";

    /// <summary>A forecast made at the fleet's present. That of an asset without readings may lie later.</summary>
    private Prediction Present =>
        field ??= Assets.Select(asset => asset.Prediction).MinBy(one => one.Flags.HasFlag(Warnings.Silent))!;
}
