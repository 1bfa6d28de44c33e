using GridCV.Engine;
using GridCV.Engine.Scoring;
using GridCV.Formats.Messages;
using GridCV.Reports.Markup;
using static GridCV.Reports.Markup.ReportParts;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Reports.SweepPage;

/// <summary>
/// The top of the sweep report: the chosen model, its error, and the reasons for doubting it, in plain words.
/// </summary>
internal sealed class SweepSummary
{
    /// <summary>The level of the intervals of <see cref="SweepResult.OutOfFold"/>.</summary>
    public const double Level = 0.9;

    // The model counts as better than the age alone only when its error is under this share of that one.
    private const double MaxErrorRatio = 0.9;
    private const double PoorCoverage = 0.8;

    private readonly SweepResult _result;
    private readonly Accuracy _accuracy;

    // A log-likelihood means little in words, so a sweep scored by it is described by its median error.
    private readonly Metric _metric;
    private readonly double? _error;
    private readonly double? _ageOnly;

    public SweepSummary(SweepResult result)
    {
        _result = result;
        _accuracy = Accuracy.Of(result.OutOfFold);
        (_metric, _error, _ageOnly) = result.Metric switch
        {
            Metric.Mean => (Metric.Mean, _accuracy.MeanError, _accuracy.AgeOnlyMeanError),
            Metric.Rmse => (Metric.Rmse, _accuracy.Rmse, _accuracy.AgeOnlyRmse),
            _ => (Metric.Median, _accuracy.MedianError, _accuracy.AgeOnlyMedianError),
        };
    }

    public string Headline => (_error, BeatsAgeAlone) switch
    {
        (null, _) => "No held-out failure could be scored",
        (_, true) => $"Life is predicted with {ErrorPhrase}, against {Error(_ageOnly)} from age alone",
        _ => $"The {Source} add little: {ErrorPhrase}, against {Error(_ageOnly)} from age alone",
    };

    private bool BeatsAgeAlone => _error < MaxErrorRatio * _ageOnly;

    private string Source => _result.Model switch
    {
        { Channels: not null } => "sensors",
        { Rows: > 1, Columns: > 1 } => "images",
        _ => "frames",
    };

    private string ErrorName => Words.Of(_metric);

    private string ErrorPhrase => $"{(_metric == Metric.Rmse ? "an" : "a")} {ErrorName} of {Error(_error)}";

    public Html ToHtml()
    {
        var best = _result.Best.Candidate;
        var second = _metric == Metric.Rmse
            ? Tile(Percent(_accuracy.MedianError), "median error, as a share of the true life")
            : Tile(Number(_accuracy.Rmse), "RMSE, in the lives' unit");
        return $"""
            <p class='lead'>The chosen model has <b>{Describe(best)}</b>: it reduces an asset's {Source} to
            {Count(best.Ranks.Features, "number")} and predicts its life from
            {(best.Ranks.Features == 1 ? "that" : "those")}.
            {Comparison()}</p>
            <div class='tiles'>
            {Tile(Error(_error), $"{ErrorName} on held-out assets")}
            {Tile(Error(_ageOnly), $"{ErrorName} knowing only the age")}
            {Tile(Percent(_accuracy.Coverage), $"of failures fell inside their {ExactPercent(Level)} interval")}
            {second}
            </div>
            {Html.Each(Cautions(), Caution)}
            <p class='aside'>Error is |predicted − true| / true life. {Scoring()}</p>
            """;
    }

    private string Error(double? error) => Score(error, _metric, _metric == Metric.Rmse ? 3 : 2);

    private string Comparison() => (_ageOnly / _error) switch
    {
        null => "",
        _ when !BeatsAgeAlone => "It does not clearly beat a guess from the asset's age.",
        > 1000 => "A guess from the asset's age is over 1,000 times as far off.",
        >= 2 and var ratio => $"A guess from the asset's age is {Number(ratio, 2)} times as far off.",
        var ratio => $"Its error is {Percent(1 - (1 / ratio))} lower than that of a guess from the asset's age.",
    };

    private string Scoring()
    {
        var options = _result.Options;
        var streams = options.Fit.Protocol == Protocol.Paper || options.ScoreAt.All(fraction => fraction == 1)
            ? "from its whole stream"
            : $"from the first {List(options.ScoreAt.Select(ExactPercent))} of its stream";
        var censored = _accuracy.Censored > 0
            ? $" The errors leave out the {Count(_accuracy.Censored, "asset")} still running, whose lives "
                + $"are not yet known."
            : "";
        return $"Each of {Count(_accuracy.Assets, "asset")} was predicted {streams}, by a model fitted "
            + $"without it.{censored}";
    }

    private IEnumerable<Html> Cautions()
    {
        var tried = _result.Candidates.Count;
        yield return tried > 1
            ? (Html)$"""
                <b>These figures are optimistic</b>, because the same held-out predictions chose this model from
                {Count(tried, "candidate")}. <code>gridcv study</code> gives the unbiased error.
                """
            : $"""
                With one candidate, nothing was chosen on these predictions. If other sweeps on the same data led to it,
                <b>the figures are optimistic</b>; <code>gridcv study</code> gives the unbiased error of a whole search.
                """;

        if (_result.Options.Fit.Protocol == Protocol.Paper)
        {
            yield return $"""
                <b>The paper protocol scores whole streams</b>, whose length gives the life away, and its model
                does not suit assets that are still running. For those, sweep without
                {Option(ReportKeys.Protocol, "paper")}.
                """;
        }

        if (_accuracy.Coverage < PoorCoverage)
        {
            yield return $"""
                <b>The intervals are too narrow.</b> They should hold {ExactPercent(Level)} of failures, and held
                {Percent(_accuracy.Coverage)}.
                """;
        }

        if (_result.Best.FoldsAtIterationLimit > 0)
        {
            yield return $"""
                <b>The chosen model had not converged</b> in {Count(_result.Best.FoldsAtIterationLimit, "fold")}.
                Try a higher {Option(ReportKeys.MaxIterations)}.
                """;
        }
    }
}
