using GridCV.Engine;
using GridCV.Formats.Messages;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Reports.Markup;

/// <summary>What a sweep or study ran with, and the notices that it gave.</summary>
internal static class SettingsSection
{
    private const int MaxNotices = 50;
    private const int MaxNoticeLength = 1000;

    public static ReportSection Of(string id, SweepOptions options, CellCounts cells, IReadOnlyList<string> notices)
    {
        var fit = options.Fit;
        var ranks = options.Fve is { } share
            ? $"those explaining {ExactPercent(share)} of the variance"
            : $"P1 {Ranks(options.P1)}; P2 {Ranks(options.P2)}; P3 {Ranks(options.P3)}";
        var alphas = options.Alphas is { } list
            ? List(list.Select(Exact))
            : $"0 to 1 in {Count(options.AlphaSteps, "step")}";
        var facts = ReportParts.Facts(
            ("Protocol", fit.Protocol == Protocol.Live ? "live" : "paper"),
            ("Ranks asked for", ranks),
            ("Alphas", $"{alphas}, then up to {Count(options.RefineRounds, "refinement")}"),
            ("Life distributions", List(options.Distributions.Select(Words.Of))),
            ("Folds",
                $"{options.Folds}{(options.Repeats > 1 ? $", dealt {options.Repeats} times" : "")}, seed {fit.Seed}"),
            ("Regression", $"degree {fit.Degree}{(fit.Relative ? ", relative to each asset's start" : "")}"),
            ("Fits",
                $"{Count(cells.Total)}, of which {Count(cells.Failed)} "
                    + $"failed{(fit.Exact ? "; no approximations" : "")}"),
            ("Id", id));
        var items = Html.Each(notices.Take(MaxNotices), notice => $"<li>{Shorten(notice, MaxNoticeLength)}</li>");
        var truncation = ReportParts.TruncationNote(MaxNotices, notices.Count, "the first");
        return new("settings", notices.Count > 0 ? "Notices and settings" : "Settings", $"""
            {Html.When(notices.Count > 0, $"<ul>{items}</ul>{truncation}")}
            {facts}
            """);
    }

    private static string Ranks(IReadOnlyList<int> ranks) =>
        ranks.Count > 2 && ranks.SequenceEqual(Enumerable.Range(ranks[0], ranks.Count))
            ? $"{ranks[0]}–{ranks[^1]}"
            : List(ranks.Select(rank => Count(rank)));
}
