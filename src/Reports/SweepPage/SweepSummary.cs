using GridCV.Engine;
using GridCV.Engine.Assessing;
using GridCV.Engine.Options;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Reports.Assessments;
using GridCV.Reports.Markup;
using static GridCV.Reports.Markup.ReportParts;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Reports.SweepPage;

/// <summary>The top of the sweep report: the chosen model, how well it does, and the reasons for doubting it.</summary>
internal sealed class SweepSummary
{
    private readonly SweepResult _result;
    private readonly Assessment _assessment;
    private readonly AssessmentSummary _summary;

    public SweepSummary(SweepResult result)
    {
        _result = result;
        _assessment = Assessment.Of(result);
        _summary = new AssessmentSummary(_assessment, result.Model, TimeUnits.Of(result.Model));
    }

    public string Headline => _summary.Headline;

    public Html ToHtml() => $"""
        <p class='lead'>{Description()} {_summary.Comparison}</p>
        {_summary.Tiles()}
        {Html.Each(Cautions.Of(_result, _assessment), AssessmentSummary.ToHtml)}
        {Html.Each(MethodCautions(), ReportParts.Caution)}
        <p class='aside'>{Scoring()} {_summary.Definitions}</p>
        """;

    private Html Description()
    {
        var best = _result.Best.Candidate;
        if (_result.Blend is not [{ Head: HeadKind.Landmark, Candidate: var only }] || only != best)
        {
            var leader = _result.Blend.MaxBy(member => member.Weight)!;
            var weight = _result.Blend.Where(member => member.Name == leader.Name).Sum(member => member.Weight);
            var factors = leader.Candidate is { } own ? $", on factors with {Describe(own)}" : "";
            return $"""
                The model is a <b>{BlendSection.Name(_result.Blend)}</b>. Its heaviest member is the
                {Words.OfHead(leader.Name)}{factors}. That head has {Count((int)Math.Round(100 * weight))}% of the
                weight. {Channels()}
                """;
        }

        return $"""
            The chosen model has <b>{Describe(best)}</b>: it reduces an asset's {_summary.Source} to
            {Count(best.Ranks.Features, "number")} and predicts its life from
            {(best.Ranks.Features == 1 ? "that" : "those")}. {Channels()}
            """;
    }

    private string Channels() => _result.Channels is { Ignored.Count: > 0 } channels
        ? $"It uses {Count(channels.Used.Count, "channel")}, and ignores {Count(channels.Ignored.Count)}."
        : "";

    private string Scoring()
    {
        var options = _result.Options;
        var wholeStreams = options.Fit.Protocol == Protocol.Paper || options.ScoreAt.All(fraction => fraction == 1);
        var when = _assessment.LeadsWithRisk ? "at ages that are common to the fleet"
            : wholeStreams ? "from its whole stream"
            : $"from the first {List(options.ScoreAt.Select(ExactPercent))} of its stream";
        return $"Each of {Count(_assessment.Plain.Assets, "asset")} was predicted {when}, by a model "
            + $"fitted without it.";
    }

    private IEnumerable<Html> MethodCautions()
    {
        var tried = _result.Candidates.Count + _result.HeadCandidates.Count(row => row.Head != HeadNames.Age);
        yield return tried > 1 && _result.HeadCandidates.Count > 0
            ? (Html)$"""
                <b>These figures are a little optimistic.</b> For each fold the model was chosen again from
                {Count(tried, "candidate")} by the other folds, but their models had been trained on its assets.
                <code>gridcv study</code> gives the unbiased error.
                """
            : tried > 1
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

        if (_result.Best.FoldsAtIterationLimit > 0)
        {
            yield return $"""
                <b>The chosen model had not converged</b> in {Count(_result.Best.FoldsAtIterationLimit, "fold")}.
                Try a higher {Option(ReportKeys.MaxIterations)}.
                """;
        }
    }
}
