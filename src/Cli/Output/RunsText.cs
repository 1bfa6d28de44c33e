using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Workflows.Input;

namespace GridCV.Cli.Output;

/// <summary>Each machine's runs and how each ended, for <c>inspect</c>.</summary>
internal static class RunsText
{
    private const int MaxMachines = 20;
    private const int MaxRunsOfMachine = 12;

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

    private static string Date(DateTimeOffset? date) => date is { } known ? $"{known:yyyy-MM-dd HH:mm}" : "-";

    private static string Ending(RunEnd end) => end switch
    {
        RunEnd.Failure => "failure",
        RunEnd.Replacement => "replacement",
        _ => "still running",
    };
}
