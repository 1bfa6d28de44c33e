using System.Runtime.CompilerServices;
using GridCV.Engine.Scoring;

namespace GridCV.Engine.Assessing;

/// <summary>
/// What held-out forecasts say of a model, allowing for censoring. Every summary, report and verdict is made from it.
/// </summary>
internal sealed class Assessment
{
    /// <summary>The level of the intervals of a sweep's held-out predictions.</summary>
    public const double DefaultLevel = 0.9;

    // The model's error counts as lower than that of the age alone only when it is under this share of it.
    private const double MaxErrorRatio = 0.9;

    // The summary, the result file and the report each ask for the same sweep's assessment.
    private static readonly ConditionalWeakTable<SweepResult, Assessment> OfSweeps = [];

    private readonly Lazy<RiskAccuracy?> _risk;

    /// <param name="predictions">The predictions whose errors are measured.</param>
    /// <param name="risks">Forecasts at ages that do not depend on the life, if there are any.</param>
    /// <param name="metric">The metric of the sweep, which decides which error is quoted.</param>
    /// <param name="within">The horizons; by default round ones are chosen.</param>
    /// <param name="level">The chance that an interval holds the life.</param>
    /// <param name="cap">The cap on the remaining lives in the root mean square errors.</param>
    public Assessment(
        IReadOnlyList<ScoredPrediction> predictions,
        IReadOnlyList<RiskForecast>? risks,
        Metric metric = Metric.Median,
        IReadOnlyList<double>? within = null,
        double level = DefaultLevel,
        double? cap = null)
    {
        Plain = Accuracy.Of(predictions, cap);
        Errors = Accuracy.AllowingForCensoring(predictions, cap);
        Level = level;
        _risk = new(() =>
            risks is { Count: > 0 } ? new RiskAccuracy(risks, within ?? [], level, AtCommonAges) : null);

        // A log-likelihood means little in words, so a sweep that was scored by it is described by its median error.
        Metric = metric == Metric.LogLikelihood ? Metric.Median : metric;
    }

    /// <summary>The figures over the assets that failed, with no allowance for those that have not.</summary>
    public Accuracy Plain { get; }

    /// <summary>The errors, allowing for censoring. Null when too few assets have failed to give them.</summary>
    public Accuracy? Errors { get; }

    public RiskAccuracy? Risk => _risk.Value;

    /// <summary>
    /// Forecasts at common ages, when the ages of the others depend on the lives. The concordance is taken from these.
    /// </summary>
    public IReadOnlyList<RiskForecast>? AtCommonAges { get; init; }

    public double Level { get; }

    public int Failures => Plain.Assets - Plain.Censored;

    /// <summary>The kind of <see cref="Error"/>.</summary>
    public Metric Metric { get; }

    public double? Error => Metric switch
    {
        Metric.Mean => Errors?.MeanError,
        Metric.Rmse => Errors?.Rmse,
        _ => Errors?.MedianError,
    };

    public double? AgeOnlyError => Metric switch
    {
        Metric.Mean => Errors?.AgeOnlyMeanError,
        Metric.Rmse => Errors?.AgeOnlyRmse,
        _ => Errors?.AgeOnlyMedianError,
    };

    /// <summary>
    /// The share of lives inside their interval. A sweep takes it at its common ages, because a cut at a fraction of
    /// the life makes even right intervals miss.
    /// </summary>
    public double? Coverage => Errors is null ? null : (HasCommonAges ? Risk?.InsideShare : null) ?? Errors.Coverage;

    /// <summary>
    /// Streams that are cut at a share of their life favour a forecast that is merely too short. So a lower error
    /// counts only if the likelihood agrees.
    /// </summary>
    public bool HasLowerError => Error < MaxErrorRatio * AgeOnlyError
        && (Risk?.Gain is not { } gain || gain.PerFailure > gain.StandardError);

    /// <summary>Whether the model clearly beats the age alone, by its error or by its likelihood.</summary>
    public bool BeatsAgeAlone =>
        HasLowerError || Risk?.Gain is { IsClear: true } || Risk?.NearTermGain is { IsClear: true };

    /// <summary>Whether there is enough evidence to compare the model with the age alone.</summary>
    public bool CanBeJudged => Errors is not null || Risk?.Gain is not null;

    /// <summary>
    /// Whether the model is better described by its risks than by its errors: too few assets have failed to give the
    /// errors, or the model sees failures coming only shortly before they do.
    /// </summary>
    public bool LeadsWithRisk => Risk?.MainHorizon is not null && (Errors is null || (BeatsAgeAlone && !HasLowerError));

    private bool HasCommonAges { get; init; }

    public static Assessment Of(SweepResult result) =>
        OfSweeps.GetValue(result, sweep => OfFolds(sweep.OutOfFold, sweep.Risks, sweep.Metric));

    public static Assessment OfFolds(
        IReadOnlyList<ScoredPrediction> predictions, IReadOnlyList<RiskForecast>? risks, Metric metric) =>
        new(predictions, risks, metric) { HasCommonAges = true };
}
