using System.Text.Json.Nodes;
using GridCV.Engine;
using GridCV.Engine.Assessing;
using GridCV.Engine.Data;
using GridCV.Engine.Models;
using GridCV.Engine.Planning;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Output;
using GridCV.Formats.Results;
using GridCV.Reports.EvaluationPage;
using GridCV.Workflows.Options;

namespace GridCV.Workflows;

/// <summary>A model's errors and risks against known lives, beside those of knowing only the age.</summary>
public sealed class EvaluationResult
{
    private readonly Model _model;
    private readonly List<Caution> _cautions;

    internal EvaluationResult(Model model, Fleet fleet, EvaluateOptions options)
    {
        var dataset = fleet.ToDataset();
        if (options is { Policy: { } policy, Every: null, ScoreAt: [1] } && AgesDependOnLives(dataset))
        {
            // A plan acts on the forecasts at its visits, and not on those at the very end of a life.
            options = options with { Every = policy.VisitEvery ?? model.FrameInterval };
        }

        _model = model;
        Options = options;
        Unit = TimeUnits.Of(model, fleet.Unit);

        var cut = options.Every is { } period
            ? Evaluation.Every(period, dataset.Timeline)
            : Evaluation.AtFractions(model, options.ScoreAt);
        Predictions = model.Score(dataset, cut, options.Level);
        if (Predictions.Count == 0)
        {
            throw new InputException(options.Every is null
                ? FleetChecks.NoFrameWithinLife
                : $"No asset has readings, and is still running, at a multiple of {options.Every}. "
                    + $"Lower {WorkflowKeys.Every}.");
        }

        var assessment = new Assessment(
            Predictions, model.ScoreRisks(dataset, cut), Metric.Median, options.Within, options.Level, options.Cap)
        {
            AtCommonAges = options.Every is null && AgesDependOnLives(dataset)
                ? model.ScoreRisks(dataset, Evaluation.AtCommonAges(dataset))
                : null,
        };
        _cautions = [.. fleet.Cautions, .. Cautions.Of(assessment)];
        Assessment = new ModelAssessment(assessment, _cautions);
        Overall = new ErrorSummary(assessment.Plain);
        ByFraction = new SortedDictionary<double, ErrorSummary>(
            Evaluation.ByFractionOfLife(model, dataset, options.Level, options.Cap)
                .ToDictionary(part => part.Fraction, part => new ErrorSummary(part.Accuracy)));
        Modes = ModeAccuracy.Of(model, dataset, cut, [.. Assessment.Risk.Select(horizon => horizon.Within)]);

        var planner = options.Policy?.PlannerFor(model, dataset);
        Policy = planner is null ? null : PolicyTrial.Run(model, dataset, planner);
        Notices = [.. NoticesFor(dataset).Concat(planner is null ? [] : NoticesFor(dataset, planner))
            .Select(OptionKey.Spell)];
    }

    /// <summary>The options that the model was measured with.</summary>
    public EvaluateOptions Options { get; }

    /// <summary>The figures that allow for assets that have not failed, and the verdict.</summary>
    public ModelAssessment Assessment { get; }

    /// <summary>
    /// The plain errors of <see cref="Predictions"/>. They count failed assets alone, so if some are still running,
    /// use <see cref="Assessment"/>.
    /// </summary>
    public ErrorSummary Overall { get; }

    /// <summary>The plain errors with the failed assets' streams cut at 0.1, 0.2 ... 0.9 of their lives.</summary>
    public IReadOnlyDictionary<double, ErrorSummary> ByFraction { get; }

    /// <summary>Each prediction beside the true life.</summary>
    public IReadOnlyList<ScoredPrediction> Predictions { get; }

    /// <summary>How each failure mode's risks came true. Empty unless the model and the data have modes.</summary>
    public IReadOnlyList<ModeAccuracy> Modes { get; }

    /// <summary>The replay of the plan. Null unless <see cref="EvaluateOptions.Policy"/> was given.</summary>
    public PolicyComparison? Policy { get; }

    /// <summary>What the user should know before trusting the figures.</summary>
    public IReadOnlyList<string> Notices { get; }

    /// <summary>The unit of the lives, as a plural noun, if it is known.</summary>
    internal string? Unit { get; }

    /// <summary>What <c>gridcv evaluate --json</c> prints.</summary>
    public JsonObject ToJson()
    {
        var json = AssessmentJson.Of(Assessment.Details);
        foreach (var (key, value) in EvaluateOptions.Table.ToJson(Options))
        {
            json[key] = value?.DeepClone();
        }

        json["byFraction"] = JsonOutput.List(ByFraction, part =>
        {
            var row = JsonOutput.Of(part.Value.Accuracy);
            row.Insert(0, "fraction", part.Key);
            return row;
        });
        json["modes"] = JsonOutput.List(Modes, PolicyJson.Of);
        json["policy"] = Policy is null ? null : PolicyJson.Of(Policy);
        json["cautions"] = JsonOutput.List(Assessment.Cautions, caution => caution);
        json["notices"] = JsonOutput.List(Notices, notice => notice);
        return json;
    }

    internal string RenderReport() => EvaluationReport.Render(
        _model,
        Assessment.Details,
        Predictions,
        _cautions,
        Notices,
        Unit,
        PolicySection.Of(Policy, Unit),
        ModeRisksSection.Of(Modes, Unit));

    private IEnumerable<string> NoticesFor(Dataset dataset, Planner planner)
    {
        var failed = dataset.Assets.Where(asset => asset.Failed).ToList();
        double Unwatched(Asset asset) => asset.Life!.Value - dataset.Timeline.TimeOf(asset.LastFrame);
        var early = failed.Count(one => Unwatched(one) > Math.Max(2 * planner.Visits.Every, one.Life!.Value / 10));
        var notices = Options.Policy!.Notices(planner, Unit);
        return Policy!.Basis == PlanBasis.Forecast && 4 * early > failed.Count
            ? notices.Append(
                $"The readings of {Words.GroupedCount(early, "asset")} stop long before the failure. The plan had to "
                + "go on from the last of them, so it costs more here than it would with readings to the end.")
            : notices;
    }

    private IEnumerable<string> NoticesFor(Dataset dataset)
    {
        foreach (var notice in _model.Notices(dataset))
        {
            yield return notice;
        }

        var seen = SeenAssets.In(dataset, _model).Count;
        if (seen > 0)
        {
            var assets = Words.GroupedCount(dataset.Assets.Count, "asset");
            yield return $"The model was trained on {seen:N0} of these {assets}, so the errors flatter it.";
        }

        var showsRisks = Options.Within.Count > 0 || Overall.Censored > 0 || Assessment.Cautions.Count > 0;
        if (showsRisks && Options.Every is null && AgesDependOnLives(dataset))
        {
            yield return "The time of each forecast depends on when its asset failed, which distorts the risks and "
                + $"the coverage. {WorkflowKeys.Every} forecasts at fixed ages, as in service.";
        }
    }

    /// <summary>
    /// Whether most of the failed assets' streams run until the failure, so that any cut of them does.
    /// </summary>
    private static bool AgesDependOnLives(Dataset dataset)
    {
        var failed = dataset.Assets.Where(asset => asset.Failed).ToList();
        var untilFailure = failed.Count(asset => dataset.Timeline.FrameAt(asset.Life!.Value) <= asset.LastFrame);
        return 2 * untilFailure > failed.Count;
    }
}
