using GridCV.Engine;
using GridCV.Engine.Data;
using GridCV.Reports.Markup;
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
        var frames = inspection.ObservedFrames + inspection.Gaps;
        var size = inspection.Channels is { } channels
            ? ReportParts.Tile(Count(channels.Count), "sensor channels")
            : ReportParts.Tile($"{inspection.Rows} × {inspection.Columns}", "values in each frame");
        var failed = hasLives ? Count(inspection.Lives.Count - inspection.Censored) : Absent;
        List<string> notes = [.. hasLives ? Doubts(inspection) : [], .. inspection.Notices.Select(hidePaths)];
        return $"""
            <div class='tiles' data-has-lives='{(hasLives ? "true" : "false")}'>
            {ReportParts.Tile(Count(inspection.Assets.Count), "assets, or runs of a machine")}
            {ReportParts.Tile(failed, hasLives ? "of them ended in a failure" : "failures are not known")}
            {size}
            {ReportParts.Tile(Percent(inspection.Gaps / (double)frames), "of the frames are missing")}
            </div>
            {Html.When(!hasLives, ReportParts.Caution($"""
                <b>A sweep needs to know when the machines failed.</b> Add a log of failures or a table of lives, or
                tick the box in step 1.
                """))}
            <h3>Guesses and notes</h3>
            {(notes.Count == 0 ? (Html)$"<p>Nothing had to be guessed.</p>" : PageParts.Notices(notes))}
            {ReportParts.Facts([.. InspectionFacts.Of(inspection).Select(fact => (fact.Term, hidePaths(fact.Value)))])}
            {DataFigures.Of(inspection)}
            <h3>Every asset</h3>
            {Table(inspection)}
            """;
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

    private static Html Table(Inspection inspection)
    {
        var hasLives = inspection.Lives.Count > 0;
        var timeline = inspection.Fleet.Timeline;
        var table = HtmlTable.Of(
            "Every asset",
            [.. inspection.Assets.Take(MaxRows)],
            HtmlTable.Text<Asset>("Asset", asset => ReportParts.Name(asset.Name)),
            HtmlTable.Exact<Asset>("Frames", asset => asset.FrameCount),
            HtmlTable.Exact<Asset>(
                "Missing", asset => asset.FrameCount == 0 ? null : asset.LastFrame - asset.FrameCount),
            HtmlTable.Time<Asset>(
                "Age at the last frame", asset => asset.FrameCount == 0 ? null : timeline.TimeOf(asset.LastFrame)),
            hasLives ? HtmlTable.Time<Asset>("Life", asset => asset.Life) : null,
            hasLives
                ? HtmlTable.Text<Asset>("Ended", asset => $"{(asset.Failed ? "in a failure" : "without a failure")}")
                : null);
        var note = ReportParts.TruncationNote(MaxRows, inspection.Assets.Count, "the first");
        return $"{table}<p class='aside'>{note}</p>";
    }
}
