using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Workflows.Input;

namespace GridCV.Cli.Output;

/// <summary>Each machine's runs and how each ended, for <c>inspect</c>.</summary>
internal static class RunsText
{
    private const int MaxMachines = 20;
    private const int MaxRunsOfMachine = 12;
    private const int MaxCalendarRows = 40;
    private const int CalendarWidth = 90;

    /// <summary>Null unless a log cut the machines into runs.</summary>
    public static string? Of(Fleet fleet)
    {
        var machines = InspectedRun.In(fleet).GroupBy(run => run.Run.Machine).ToList();
        if (machines.Count == 0)
        {
            return null;
        }

        var rows = machines.Take(MaxMachines).SelectMany(runs => runs.Take(MaxRunsOfMachine)).ToList();
        var length = fleet.Unit is { } unit ? $"Life ({Names.Of(unit)})" : "Life";
        var table = TextLayout.Table([
            ["Machine", "Run", "From", "To", length, "Ended by"],
            .. rows.Select(run => new[]
            {
                Words.Printable(run.Run.Machine), $"{run.Run.Number}", Date(run.Start), Date(run.End),
                run.Asset.Life is { } life ? $"{life:G6}" : "-",
                Ending(run.Run.End) + (run.Run.AgeIsKnown ? "" : " (began before the data, at an unknown age)"),
            })]);
        var others = fleet.Assets.Count - rows.Count;
        return others > 0 ? $"{table}\n... and {Words.GroupedCount(others, "more run")}; --json lists them all" : table;
    }

    /// <summary>A line for each machine along the fleet's clock. Null if it has none.</summary>
    public static string? Calendar(Fleet fleet)
    {
        if (RunCalendar.Of(fleet, CalendarWidth) is not { } calendar)
        {
            return null;
        }

        var width = calendar.Machines[0].Marks.Length;
        var rows = calendar.Machines.Take(MaxCalendarRows).Select(machine => new[]
        {
            Words.Printable(machine.Name), string.Concat(machine.Marks.Select(mark => " .-RF*"[(int)mark])),
        });
        var axis = $"{calendar.From} {calendar.To.PadLeft(Math.Max(0, width - calendar.From.Length - 1))}";
        var others = calendar.Machines.Count - MaxCalendarRows;
        return TextLayout.Table([["Machine", axis], .. rows])
            + (others > 0 ? $"\n... and {Words.GroupedCount(others, "more machine")}; --select shows others" : "")
            + "\n(- readings, . none, F failure, R replacement, * several events)";
    }

    private static string Date(DateTimeOffset? date) => date is { } known ? $"{known:yyyy-MM-dd HH:mm}" : "-";

    private static string Ending(RunEnd end) => end switch
    {
        RunEnd.Failure => "failure",
        RunEnd.Replacement => "replacement",
        _ => "still running",
    };
}
