using System.Text.Json.Nodes;
using GridCV.Engine;
using GridCV.Engine.Planning;
using GridCV.Formats.Messages;
using GridCV.Formats.Output;
using GridCV.Formats.Results;
using GridCV.Reports.PlanPage;
using GridCV.Workflows.Options;

namespace GridCV.Workflows;

/// <summary>What to replace and when, the spares that this needs, and what it saves.</summary>
public sealed class FleetPlan
{
    /// <summary>Spares are counted for at most this many long lives ahead.</summary>
    private const double MaxLives = 100;

    private readonly PlanOptions _options;
    private readonly List<ResultColumn<PlannedAsset>> _columns;
    private readonly IReadOnlyList<PlannedAsset> _rows;

    internal FleetPlan(Model model, FleetForecast forecast, PlanOptions options, CancellationToken cancellationToken)
    {
        var details = forecast.Details;
        var planner = options.Policy.PlannerFor(model, details.Dataset!);
        var decisions = WorkList.Of(planner, forecast.AtPresent, options.MaxPerVisit);
        var chosen = forecast.AtPresent.Select(now => planner[now.Asset]).ToList();
        var furthest = MaxLives * chosen.Min(one => one.Training.LongLife);
        if (options.Horizon > furthest)
        {
            throw new InputException(
                $"{WorkflowKeys.Horizon} {options.Horizon} is over {MaxLives} lives. Give it in the lives' unit.");
        }

        var horizon = options.Horizon ?? Math.Min(furthest, PlanOptions.UsualVisits * planner.Visits.Every);
        _options = options;
        Forecast = forecast;
        Assets = Array.ConvertAll(decisions, decision => new PlannedAsset(decision, planner));
        Spares = new SparesSimulation(model, planner, decisions, horizon).Run(cancellationToken);
        Summary = new PlanSummary(Assets, Spares, planner.Visits, details)
        {
            Costs = FleetCosts.Of(planner, forecast.AtPresent.Select(now => now.Asset)),
            BestAge = PolicyChoice.CommonAge(chosen.Select(one => one.Choice)),
            IsReplayed = !planner.LacksHistories,
            FailureCost = $"{options.Policy.FailureCost}",
            ReplacementCost = $"{options.Policy.ReplacementCost}",
            MaxPerVisit = options.MaxPerVisit,
        };
        var own = options.Policy.Notices(planner, details.Unit).Concat(CrewNotices()).Select(OptionKey.Spell).ToList();
        Summary = Summary with { Notices = own };
        Notices = [.. forecast.Notices, .. own];
        _columns = Columns(model, details.Dates);
        _rows = [.. forecast.Earlier.Zip(Assets).SelectMany(one => WorkList.Of(planner, one.First, maxPerVisit: null)
            .Select(decision => new PlannedAsset(decision, planner)).Append(one.Second))];
    }

    /// <summary>
    /// A decision for each asset, in the data's order. Where a repair renews only a part, each part is an asset.
    /// </summary>
    public IReadOnlyList<PlannedAsset> Assets { get; }

    /// <summary>The parts that are needed by each of up to twelve times.</summary>
    public IReadOnlyList<SparesDemand> Spares { get; }

    /// <summary>The forecast that the plan was made from.</summary>
    public FleetForecast Forecast { get; }

    /// <summary>What the plan goes by. Where assets differ in that, it is the richest of their rules.</summary>
    public PlanBasis Basis => Summary.Basis;

    /// <summary>
    /// The fleet's long-run cost for each unit of time, from a replay on the training assets. Null when too many of
    /// their lives outlast the record.
    /// </summary>
    public double? CostRate => Summary.KnownCosts?.Rate;

    /// <summary>
    /// The share that this saves: against the best fixed age if the plan goes by forecasts, and else against running to
    /// failure. Null if it cannot be known.
    /// </summary>
    public Estimate? Saving => Summary.Saving;

    /// <summary>Reasons for doubting the plan, beginning with those of its forecast.</summary>
    public IReadOnlyList<string> Notices { get; }

    /// <summary>The work list, the saving and the spares, in plain sentences.</summary>
    public IReadOnlyList<string> Sentences =>
        [Summary.WorkSentence(), Summary.SavingSentence(), Summary.SparesSentence()];

    internal PlanSummary Summary { get; }

    /// <summary>Writes the table that <c>gridcv plan</c> prints, and leaves the stream open.</summary>
    public void WriteCsv(Stream destination)
    {
        ArgumentNullException.ThrowIfNull(destination);
        _columns.Write(destination, _rows);
    }

    /// <summary>Writes that table to a file. A file that is already there is replaced in one step.</summary>
    public void SaveCsv(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        AtomicFile.Write(path, WriteCsv);
    }

    /// <summary>What <c>gridcv plan --json</c> prints: the table as <c>assets</c>, and the <c>spares</c>.</summary>
    public JsonObject ToJson() => new()
    {
        ["format"] = JsonOutput.Format,
        ["unit"] = Forecast.Details.Unit,
        ["options"] = PolicyOptions.Table.ToJson(_options.Policy with { VisitEvery = Summary.Visits.Every }),
        ["summary"] = JsonOutput.List(Sentences, sentence => sentence),
        ["basis"] = Names.Of(Basis),
        ["bestAge"] = Summary.BestAge,
        ["costRate"] = JsonOutput.Number(CostRate),
        ["saving"] = PolicyJson.Of(Saving),
        ["assets"] = _columns.ToJson(_rows),
        ["spares"] = JsonOutput.List(Spares, demand => PolicyJson.Of(demand, Summary.IsoDateAfter(demand.Until))),
        ["notices"] = JsonOutput.List(Notices, notice => notice),
        ["cautions"] = JsonOutput.List(Forecast.Cautions, caution => caution),
    };

    private List<ResultColumn<PlannedAsset>> Columns(Model model, AssetDates? dates)
    {
        ResultColumn<PlannedAsset>?[] columns =
        [
            new("asset", Text: row => row.Prediction.Asset),
            new("age", row => row.Prediction.Age),
            new("action", Text: row => row.ReplaceNow ? "replace" : "wait"),
            new("replace_by", row => row.ReplaceBy),
            new("risk", row => row.Risk),
            new("saving", row => row.Saving),
            new("flags", Flags: row => row.Prediction.Flags),
            dates is null ? null : new(
                "replace_by_date", Text: row => row.ReplaceBy is { } age ? dates.Iso(row.Prediction.Asset, age) : null),
            model.Modes.Count == 0 ? null : new("mode", Text: row => row.Prediction.Mode),
            _options.History ? new("frame", row => row.Prediction.Frame) : null,
        ];
        return [.. columns.OfType<ResultColumn<PlannedAsset>>()];
    }

    private IEnumerable<string> CrewNotices()
    {
        var late = Assets.Where(asset => asset is { Saving: > 0, ReplaceNow: false }).ToList();
        if (late.Count > 0)
        {
            yield return $"The crew's limit puts off {Words.Count(late.Count, "replacement")} that would pay now: "
                + $"{Words.Some(late.Select(asset => asset.Prediction.Asset))}. Waiting one visit costs about "
                + $"{Words.Figure(late.Sum(asset => asset.Saving))} or more.";
        }

        var visits = 1 + Math.Floor(Spares[^1].Until / Summary.Visits.Every);
        if (Spares[^1].Replacements.Value > visits * _options.MaxPerVisit)
        {
            yield return $"The plan needs {Words.Figure(Spares[^1].Replacements.Value / visits)} replacements at a "
                + $"visit, which is more than {WorkflowKeys.MaxPerVisit}. The spares and the saving assume a crew that "
                + "keeps up, so expect more failures.";
        }
    }
}
