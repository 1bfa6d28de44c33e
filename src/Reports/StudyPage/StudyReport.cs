using GridCV.Engine;
using GridCV.Engine.Assessing;
using GridCV.Engine.Results;
using GridCV.Formats.Messages;
using GridCV.Reports.Assessments;
using GridCV.Reports.Charts;
using GridCV.Reports.Markup;

using static GridCV.Reports.Markup.ReportParts;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Reports.StudyPage;

/// <summary>The page that a study writes: the method's unbiased error beside the paper's two baselines.</summary>
internal static class StudyReport
{
    // Medians closer than this share of each other are called a tie.
    private const double Tie = 0.05;
    private const int MaxFolds = 100;
    private const string ErrorNote = "Error is |predicted − true| / true life, over the assets that failed.";
    private const string TooFewNote = "Too few assets have failed to give the error of the life.";

    public static string Render(StudyResult result)
    {
        var assessment = new StudyAssessment(result);
        var errors = assessment.HasEnoughFailures ? Errors(result.Methods) : null;
        var risks = StudyRisks.Section(result, assessment);
        var leadsWithRisk = assessment.Censored > 0;
        return ReportPage.Render(
            "study report",
            leadsWithRisk ? StudyRisks.Headline(result, assessment) : Headline(result.Methods),
            $"{Summary(result, assessment)}{Html.Each(result.Cautions, AssessmentSummary.ToHtml)}",
            leadsWithRisk ? risks : errors,
            leadsWithRisk ? errors : risks,
            Choices(result),
            SettingsSection.Of(result.Id, result.Options, result.Cells, result.Notices));
    }

    private static string Headline(IReadOnlyList<MethodResult> methods)
    {
        if (methods[0].MedianError is not { } error)
        {
            return "The supervised method could not be scored";
        }

        var opening = $"The supervised method's median error is {Percent(error)}";
        return methods.Skip(1)
            .Where(method => method.MedianError is not null)
            .MinBy(method => method.MedianError) switch
        {
            null => opening,
            var rival when error < (1 - Tie) * rival.MedianError =>
                $"{opening}, against {Percent(rival.MedianError)} for the better baseline",
            var rival when error > (1 + Tie) * rival.MedianError =>
                $"{opening}, and {rival.Name} beats it with {Percent(rival.MedianError)}",
            var rival => $"{opening}, and {rival.Name} does about as well",
        };
    }

    private static Html Summary(StudyResult result, StudyAssessment assessment)
    {
        var failures = result.Methods.Where(method => method.Failure is not null);
        return $"""
            <p class='lead'>The assets were split into {result.OuterFolds} outer folds. Each method chose its
            settings and was fitted without the fold that it was then scored on, so these figures are unbiased, unlike a
            sweep's.</p>
            <div class='tiles'>
            {Html.Each(result.Methods, method => MethodTile(method, assessment))}
            </div>
            {Html.Each(failures, method => Caution($"<b>{method.Name} failed.</b> {Shorten(method.Failure!, 1000)}"))}
            {Html.When(result.Options.Fit.Protocol == Protocol.Paper, Caution($"""
                <b>The paper protocol scores whole streams</b>, whose length gives the life away.
                Expect larger errors in service.
                """))}
            <p class='aside'>{(assessment.Censored > 0 ? StudyRisks.ConcordanceNote : "")}
            {(assessment.HasEnoughFailures ? ErrorNote : TooFewNote)}</p>
            """;
    }

    private static Html MethodTile(MethodResult method, StudyAssessment assessment) => Tile(
        assessment.Censored > 0 ? Number(assessment.RiskOf(method)?.Concordance) : Percent(method.MedianError),
        $"{method.Name}: {Meaning(method.Name)}");

    private static string Meaning(string method) => method switch
    {
        "supervised" => "features shaped by the lives",
        "mpca-cv" => "gaps filled in, then MPCA with cross-validated ranks",
        _ => "gaps filled in, then MPCA keeping 97% of the variance",
    };

    private static ReportSection Errors(IReadOnlyList<MethodResult> methods)
    {
        var table = HtmlTable.Of(
            "Errors by method",
            methods,
            HtmlTable.Text<MethodResult>("Method", method => $"{method.Name}"),
            HtmlTable.Percent<MethodResult>("Median", method => method.MedianError),
            HtmlTable.Percent<MethodResult>("Interquartile range", method => method.Iqr),
            HtmlTable.Percent<MethodResult>("Mean", method => method.Errors.Count > 0 ? method.Errors.Average() : null),
            HtmlTable.Percent<MethodResult>("Worst", method => method.Errors.Count > 0 ? method.Errors[^1] : null),
            HtmlTable.Exact<MethodResult>("Predictions", method => method.Errors.Count));
        return new("errors", "Errors", $"{Boxes(methods)}{table}");
    }

    private static Html Boxes(IReadOnlyList<MethodResult> methods)
    {
        var boxes = methods.Select(method => method.Errors.Count > 0 ? BoxPlot.Of([.. method.Errors]) : null).ToList();
        var drawn = boxes.OfType<BoxPlot>().ToList();
        if (drawn.Count == 0)
        {
            return Html.Empty;
        }

        // The scale follows the boxes, not the outliers. It turns logarithmic when one method's box would dwarf
        // another's.
        var y = drawn.Max(box => box.Median) > 10 * drawn.Min(box => box.Median)
            ? Axis.LinearOrLog(
                "Error", [.. drawn.SelectMany(box => new[] { box.FirstQuartile, box.High })], ExactPercent)
            : Axis.Linear("Error", [0, .. drawn.Select(box => box.High)], ExactPercent);
        var x = new Axis(
            "Method", -0.5, methods.Count - 0.5, [.. methods.Select((method, i) => new AxisTick(i, method.Name))]);
        var plot = new Plot(x, y);
        for (var i = 0; i < boxes.Count; i++)
        {
            boxes[i]?.Draw(plot, y, i, i == 0 ? "blue" : "grey");
        }

        var beyond = methods.Sum(method => method.Errors.Count(error => error > y.Max));
        return Figure("Error of each held-out prediction", plot.ToHtml(), $"""
            A box holds the middle half of the errors, with a line at the median. Whiskers reach the last error
            within 1.5 box lengths, and circles are errors beyond them.
            {(beyond > 0 ? $"Off the scale, and drawn at its top: {Count(beyond, "error")}." : "")}
            """);
    }

    private static ReportSection Choices(StudyResult result)
    {
        // A method that failed somewhere has fewer choices than folds, and they cannot be matched to their folds.
        var columns = result.Methods.Where(method => method.Chosen.Count == result.OuterFolds)
            .Select(
                method => HtmlTable.Text<int>(method.Name, fold => $"{Choice(result, method, method.Chosen[fold])}"));
        var table = HtmlTable.Of(
            "Choices by fold",
            [.. Enumerable.Range(0, Math.Min(result.OuterFolds, MaxFolds))],
            [HtmlTable.Exact<int>("Outer fold", fold => fold + 1), .. columns]);
        return new("choices", "What each fold chose", $"""
            <p class='aside'>Ranks that change much from fold to fold mean that many settings do about equally well.
            {TruncationNote(MaxFolds, result.OuterFolds, "the first")}</p>{table}
            """);
    }

    /// <summary>The baselines are unsupervised, so only the method itself has an alpha to show.</summary>
    private static string Choice(StudyResult result, MethodResult method, Candidate chosen) =>
        chosen.Ranks
        + (method == result.Methods[0] ? $", alpha {Exact(chosen.Alpha)}" : "")
        + (result.Options.Distributions.Count > 1 ? $", {Words.Of(chosen.Law)}" : "");
}
