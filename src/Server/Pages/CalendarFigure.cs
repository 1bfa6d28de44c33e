using GridCV.Reports.Charts;
using GridCV.Reports.Markup;
using GridCV.Workflows;
using GridCV.Workflows.Input;

namespace GridCV.Server.Pages;

/// <summary>Draws each machine's runs and events along the fleet's clock.</summary>
internal static class CalendarFigure
{
    private const int Width = 200;
    private const int MaxMachines = 100;

    private static readonly (CalendarMark Mark, string Style, string Label)[] Styles =
    [
        (CalendarMark.Readings, "s1", "readings"),
        (CalendarMark.Running, "grey", "no readings"),
        (CalendarMark.Failure, "red", "failure"),
        (CalendarMark.Replacement, "blue", "replacement"),
        (CalendarMark.SeveralEvents, "ink", "several events"),
    ];

    public static Html Of(Inspection inspection)
    {
        if (RunCalendar.Of(inspection.Fleet, Width) is not { } calendar)
        {
            return Html.Empty;
        }

        var shown = PlotData.Subsample(calendar.Machines, MaxMachines);
        var rows = Html.Each(shown, machine => $"{ReportParts.Name(machine.Name)}{Row(machine.Marks)}");
        var keys = Html.Each(
            Styles.Where(style => shown.Any(machine => machine.Marks.Contains(style.Mark))),
            style => ReportParts.Key(style.Style, style.Label));
        return ReportParts.Figure(
            "Runs and events",
            $"""
            <div class='calendar'>{rows}<span></span>
            <div class='axis'><span>{calendar.From}</span><span>{calendar.To}</span></div></div>
            <div class='legend'>{keys}</div>
            """,
            $"""
            Look for events in pairs, and for a time in which no machine has any.
            {ReportParts.TruncationNote(shown.Count, calendar.Machines.Count, "an even sample")}
            """);
    }

    /// <summary>A rectangle for each stretch of equal marks.</summary>
    private static Html Row(CalendarMark[] marks)
    {
        var starts = Enumerable.Range(0, marks.Length).Where(i => i == 0 || marks[i] != marks[i - 1]).ToList();
        var stretches = starts.Zip(starts.Skip(1).Append(marks.Length))
            .Where(stretch => marks[stretch.First] != CalendarMark.Nothing);
        var shapes = Html.Each(stretches, stretch => $"""
            <rect class='{Array.Find(Styles, style => style.Mark == marks[stretch.First]).Style}' x='{stretch.First}'
            width='{stretch.Second - stretch.First}' height='1'/>
            """);
        return $"<svg viewBox='0 0 {marks.Length} 1' preserveAspectRatio='none' aria-hidden='true'>{shapes}</svg>";
    }
}
