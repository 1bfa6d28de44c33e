using System.Globalization;
using GridCV.Engine;
using GridCV.Engine.Data;
using GridCV.Formats;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Reports.Assessments;
using GridCV.Reports.Markup;
using GridCV.Server.Services;
using GridCV.Workflows;
using GridCV.Workflows.Input;

using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Server.Pages;

/// <summary>What was read from an upload: the guesses, the facts, some of the data, and every run.</summary>
internal static class InspectionPart
{
    private const int MaxRows = 1000;

    /// <param name="inspection">What was read.</param>
    /// <param name="hidePaths">Replaces the server's paths in a text with the files' own names.</param>
    public static Html Of(Inspection inspection, Func<string, string> hidePaths)
    {
        var hasLives = inspection.Lives.Count > 0;
        var needLives = ReportParts.Caution($"""
            <b>A sweep needs to know when the machines failed.</b> Add a log of failures or a table of lives, or tick
            the box in step 1.
            """);

        // A guess that matters is also a notice, and is shown once.
        List<string> notes =
        [
            .. hasLives ? Doubts(inspection) : [],
            .. inspection.Notices.Except(inspection.Cautions)
                .Where(notice => !inspection.Guesses.Any(guess => Repeats(notice, guess))),
        ];
        var guesses = inspection.Guesses.Select(Describe).ToList();
        var runs = inspection.Fleet.Runs is null ? AssetTable(inspection) : RunTable(inspection);
        var note = ReportParts.TruncationNote(MaxRows, inspection.Assets.Count, "the first");
        return $"""
            <div class='tiles' data-has-lives='{(hasLives ? "true" : "false")}'>{Tiles(inspection)}</div>
            {Html.When(!hasLives, needLives)}
            {Html.Each(inspection.Fleet.Cautions, AssessmentSummary.ToHtml)}
            {CalendarFigure.Of(inspection)}
            {Html.When(notes.Count > 0, $"<h3>Notes</h3>{PageParts.Notices(notes.Select(hidePaths))}")}
            {Html.When(guesses.Count > 0, $"<h3>Guesses</h3>{PageParts.Notices(guesses.Select(hidePaths))}")}
            {ReportParts.Facts([.. InspectionFacts.Of(inspection).Select(fact => (fact.Term, hidePaths(fact.Value)))])}
            {DataFigures.Of(inspection)}
            {runs}<p class='aside'>{note}</p>
            """;
    }

    private static Html Tiles(Inspection inspection)
    {
        var assets = inspection.Fleet.Runs is { } runs
            ? $"runs of {Count(runs.DistinctBy(run => run.Machine).Count(), "machine")}"
            : "assets";
        var failures = inspection.Lives.Count > 0
            ? ReportParts.Tile(Count(inspection.Lives.Count - inspection.Censored), "of them ended in a failure")
            : ReportParts.Tile(Absent, "the failures are not known");
        var size = inspection.Channels is { } channels
            ? ReportParts.Tile(Count(channels.Count), "sensor channels")
            : ReportParts.Tile($"{inspection.Rows} × {inspection.Columns}", "values in each frame");

        // Monitoring may start in mid-life, which is no gap in the record.
        var watched = inspection.Assets.Where(asset => asset.FrameCount > 0)
            .Sum(asset => asset.LastFrame - asset.FrameNumbers.Span[0] + 1.0);
        var missing = 1 - (inspection.ObservedFrames / watched);
        return $"""
            {ReportParts.Tile(Count(inspection.Assets.Count), assets)}{failures}{size}
            {ReportParts.Tile(Percent(missing), "missing between first and last frames")}
            """;
    }

    private static bool Repeats(string notice, Guess guess) =>
        notice.Contains($"{guess.Decision}, since {guess.Evidence}", StringComparison.OrdinalIgnoreCase);

    /// <summary>The script turns each option into a link to its field.</summary>
    private static string Describe(Guess guess)
    {
        var subject = guess.File is null ? Words.Capitalize(guess.Decision) : $"{guess.File}: {guess.Decision}";
        var options = string.Join(" or ", guess.OptionKeys.Select(key => CommandLine.Flag(new OptionKey(key))));
        return $"{subject}, since {guess.Evidence}.{(options is "" ? "" : $" If not, set {options}.")}";
    }

    /// <summary>What a sweep would say of this data, such as that the lives seem to be in another unit.</summary>
    private static List<string> Doubts(Inspection inspection)
    {
        try
        {
            var dataset = inspection.Fleet.ToDataset();
            FleetChecks.ForTraining(dataset);
            return [.. FleetChecks.Notices(dataset, new FitOptions().Rules).Select(OptionKey.Spell)];
        }
        catch (InputException fault)
        {
            return [fault.Message];
        }
    }

    private static Html AssetTable(Inspection inspection)
    {
        var hasLives = inspection.Lives.Count > 0;
        var timeline = inspection.Fleet.Timeline;
        var ending = HtmlTable.Text<Asset>("Ended", asset => $"{(asset.Failed ? "in a failure" : "still running")}");
        var table = HtmlTable.Of(
            "Every asset",
            [.. inspection.Assets.Take(MaxRows)],
            HtmlTable.Text<Asset>("Asset", asset => ReportParts.Name(asset.Name)),
            HtmlTable.Exact<Asset>("Frames", asset => asset.FrameCount),
            HtmlTable.Exact<Asset>("Missing", asset => LastFrameOf(asset) - asset.FrameCount),
            HtmlTable.Time<Asset>(
                "Age at the last frame", asset => LastFrameOf(asset) is { } last ? timeline.TimeOf(last) : null),
            hasLives ? HtmlTable.Time<Asset>("Life", asset => asset.Life) : null,
            hasLives ? ending : null);
        return $"<h3>Every asset</h3>{table}";
    }

    private static Html RunTable(Inspection inspection)
    {
        var hasDates = inspection.Fleet.Calendar is not null;
        var table = HtmlTable.Of(
            "Every run",
            [.. InspectedRun.In(inspection.Fleet).Take(MaxRows)],
            HtmlTable.Text<InspectedRun>("Machine", run => ReportParts.Name(run.Run.Machine)),
            HtmlTable.Exact<InspectedRun>("Run", run => run.Run.Number),
            hasDates ? HtmlTable.Text<InspectedRun>("From", run => Date(run.Start)) : null,
            hasDates ? HtmlTable.Text<InspectedRun>("To", run => Date(run.End)) : null,
            HtmlTable.Exact<InspectedRun>("Frames", run => run.Asset.FrameCount),
            HtmlTable.Time<InspectedRun>("Life", run => run.Asset.Life),
            HtmlTable.Text<InspectedRun>("Ended", run => Ending(run.Run)));
        return $"<h3>Every run</h3>{table}";
    }

    private static int? LastFrameOf(Asset asset) => asset.FrameCount == 0 ? null : asset.LastFrame;

    private static Html Date(DateTimeOffset? date) =>
        $"{date?.ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture) ?? Absent}";

    private static Html Ending(Run run)
    {
        var end = run.End switch
        {
            RunEnd.Failure => "in a failure",
            RunEnd.Replacement => "in a replacement",
            _ => "still running",
        };
        return $"{end}{(run.AgeIsKnown ? "" : "; began at an unknown age")}";
    }
}
