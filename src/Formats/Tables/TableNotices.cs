using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Tables;

/// <summary>Tells the user which roles a table's columns were given.</summary>
internal static class TableNotices
{
    public static void Add(TableScan scan, List<Channel> channels, ReadContext context)
    {
        var table = scan.Rows.Tables[0];
        NoteRoles(table, context);
        if (table.Tags is { } tags
            && table.OtherColumns.Except([tags.Tag, tags.Value, tags.Quality]).ToList() is [_, ..] unread)
        {
            context.Notices.Add(table.File, $"these columns are left out: {Words.Some(unread.Select(table.NameOf))}.");
        }

        NoteAlike(scan.Machines.Select(machine => machine.Name), "assets", context);
        NoteAlike(scan.Rows.Tags, "sensors", context);
        if (table.Meter >= 0 && scan.Machines.FirstOrDefault(
            machine => Sequences.Gaps([.. machine.MeterByDate.Select(row => row.Date)]).Any(gap => gap < -3600))
            is { } unordered)
        {
            throw table.File.Fault(Words.Printable(
                $"has the rows of asset {unordered.Name} out of order, so a reset of its hour meter cannot be seen. "
                + "Sort them by date."));
        }

        if (context.Training?[MetadataKeys.HasRuns] is not null
            && context.Options is { Failures: null, Replacements: null })
        {
            context.Warn(
                "The model counts ages from each machine's last failure or replacement, but no log is given, so the " +
                "ages may be wrong.",
                $"Give {ReadKeys.Failures} or {ReadKeys.Replacements} as for the sweep.");
            foreach (var machine in scan.Machines)
            {
                context.FlagUnknown(machine.Name);
            }
        }

        string[] outcomes = [.. ColumnNames.Life, .. ColumnNames.Remaining, "failed", "censored"];
        if (context.Training is null
            && channels.FindAll(channel => ColumnNames.Is(channel.Name, outcomes)) is [_, ..] leaks)
        {
            context.Notices.Add(
                $"The channel {Words.Some(leaks.Select(channel => channel.Name))} may give the life away, and assets " +
                $"in service will not have it. Leave it out with {ReadKeys.Channels}.");
        }
    }

    private static void NoteAlike(IEnumerable<string> names, string kind, ReadContext context)
    {
        if (names.GroupBy(Labels.Key).FirstOrDefault(spellings => spellings.Count() > 1) is { } alike)
        {
            context.Notices.Add(
                $"{Words.Some(alike)} are taken as different {kind}. If they are one, spell its name one way.");
        }
    }

    private static void NoteRoles(Table table, ReadContext context)
    {
        if (context.Options is { AssetColumn: not null, TimeColumn: not null })
        {
            return;
        }

        var asset = table.Asset >= 0 ? table.Describe(table.Asset)
            : table.Tags is { NamesMachine: true } ? "the start of each tag"
            : table.Sheet.AssetName == table.File.Stem ? "the file's name"
            : "the folder's name";
        var time = table.Meter >= 0 ? $"the age from {table.Describe(table.Meter)}"
            : table.Time >= 0 ? $"the time from {table.Describe(table.Time)}"
            : "one step for each row";
        var isUsual = table is { AssetHeader: "asset", Time: >= 0 } && table.NameOf(table.Time) is "time";
        Action<InputFile?, string, string, OptionKey[]> add = isUsual
            ? context.Guesses.AddRoutine
            : context.Guesses.Add;
        add(
            null,
            $"the data is taken as a sensor table, with the asset from {asset} and {time}",
            table.Evidence,
            [ReadKeys.AssetColumn, ReadKeys.TimeColumn, ReadKeys.Layout]);
    }
}
