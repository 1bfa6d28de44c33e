using GridCV.Client;
using GridCV.Reports.Markup;
using GridCV.Server.Http;
using GridCV.Server.Services;
using static GridCV.Server.Pages.PageParts;

namespace GridCV.Server.Pages;

/// <summary>A sweep with what it was made from, if that is known.</summary>
internal sealed record LabelledSweep(SweepStatus Status, SweepLabel? Label)
{
    public string Id => Status.Id;

    /// <summary>The name of its data, or else its id.</summary>
    public string Name => Label is null ? $"Sweep {Id}" : ReportText.Shorten(Label.Name, 80);
}

/// <summary>The sweeps, the newest first.</summary>
internal static class SweepListPage
{
    public const int PageSize = 25;

    /// <param name="sweeps">Those of this page.</param>
    /// <param name="page">The page's number, from 1.</param>
    /// <param name="total">The number of sweeps on all pages.</param>
    /// <param name="granted">What the reader may do.</param>
    public static WebPage Of(IReadOnlyList<LabelledSweep> sweeps, int page, int total, Access granted)
    {
        var start = Html.When(granted == Access.Write, Link(WebPage.NewSweep, "New sweep", "primary"));
        if (total == 0)
        {
            return new WebPage("Sweeps", WebPage.Sweeps, $"<h1>Sweeps</h1>{Welcome(start)}");
        }

        var canCompare = sweeps.Count(sweep => sweep.Status.State == SweepState.Done) > 1;
        var compare = Html.When(canCompare, $"<button form='compare' disabled>Compare two</button>");
        var isLive = sweeps.Any(sweep => sweep.Status.State == SweepState.Running);
        return new WebPage("Sweeps", WebPage.Sweeps, $"""
            {Heading("Sweeps", $"{compare}{start}")}
            <form id='compare' action='/compare'>
            <ul class='rows sweeps'>{Html.Each(sweeps, sweep => Row(sweep, canCompare))}</ul></form>
            {Html.When(canCompare, $"<p class='aside'>Tick two finished sweeps to compare them.</p>")}
            {Pager(page, total)}
            """)
        {
            LiveState = isLive ? string.Join(' ', sweeps.Select(sweep => $"{sweep.Id}:{sweep.Status.State}")) : null,
        };
    }

    private static Html Welcome(Html start) => Empty("There are no sweeps yet", $"""
        <p>GridCV learns from your machines' history when they will fail.</p>
        <ol class='steps'>
        <li><b>Add the history</b>Sensor readings or thermal images, with a log of failures or a table of lives.</li>
        <li><b>Run a sweep</b>It tries many models, and says how well the best forecasts machines it has not seen.</li>
        <li><b>Forecast</b>Add today's readings, and get the fleet by urgency.</li>
        </ol>{start}
        """);

    private static Html Row(LabelledSweep sweep, bool canCompare)
    {
        var status = sweep.Status;
        var tick = Html.When(
            canCompare && status.State == SweepState.Done,
            $"<input type='checkbox' name='id' value='{sweep.Id}' aria-label='Compare {sweep.Name}, {sweep.Id}'>");
        var options = string.Join(' ', sweep.Label?.Arguments.Skip(1) ?? []);
        return $"""
            <li><span class='tick'>{tick}</span>
            <div><a href='/sweeps/{sweep.Id}'><bdi>{sweep.Name}</bdi></a>
            <small>{When(status.Submitted)} · {sweep.Id}</small><small class='clipped'>{options}</small></div>
            <div id='progress-{sweep.Id}' data-live>{Standing(status)}</div>
            {Badge(status.State)}</li>
            """;
    }

    private static Html Standing(SweepStatus status)
    {
        var cells = $"{ReportText.Count(status.Done)} of {ReportText.Count(status.Total, "cell")}";
        return status switch
        {
            { State: SweepState.Running, Total: 0 } => $"{Progress(0, 0)}<small>Starting</small>",
            { State: SweepState.Running } => $"{Progress(status.Done, status.Total)}<small>{cells}</small>",
            { State: SweepState.Failed } => $"<small class='clipped'>{status.Failure}</small>",
            { State: SweepState.Done, Best: { } best } =>
                $"Best score {ReportText.Number(status.BestScore)}<small>{ReportText.Describe(best)}</small>",
            _ => $"<small>{cells} kept</small>",
        };
    }

    private static Html Pager(int page, int total)
    {
        var pages = ((total - 1) / PageSize) + 1;
        return Html.When(pages > 1 || page > 1, $"""
            <p class='actions'>{Html.When(page > 1, Link($"?page={Math.Min(page - 1, pages)}", "Newer"))}
            <span>Page {page} of {pages}</span>{Html.When(page < pages, Link($"?page={page + 1}", "Older"))}</p>
            """);
    }
}
