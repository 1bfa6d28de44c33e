using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Tables;

/// <summary>The columns of a table that are read, and the names that the dataset gives them.</summary>
internal sealed record ChannelColumns(int[] Columns, IReadOnlyList<string> Names)
{
    /// <summary>
    /// The columns that the user lists; else those of the model; else all columns of numbers but the asset and the
    /// time.
    /// </summary>
    public static ChannelColumns Choose(Table table, bool[] numeric, ReadContext context)
    {
        var trained = context.Training?.Channels;
        if (context.Options.Channels is null && trained is not null)
        {
            return new ChannelColumns(OfModel(table, trained, context), trained);
        }

        var columns = context.Options.Channels is { } list ? Listed(table, list) : AllNumeric(table, numeric, context);
        List<string> names = [.. columns.Select(table.NameOf)];
        if (names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
        {
            throw table.File.Fault(
                $"would give the channel {Words.Quote(twice)} twice. Give each column its own name, " +
                $"and list it once in {ReadKeys.Channels}.");
        }

        string[] outcomes = [.. ColumnNames.Life, .. ColumnNames.Remaining, "failed", "censored"];
        if (names.FindAll(name => ColumnNames.Is(name, outcomes)) is [_, ..] leaks)
        {
            context.Notices.Add(
                $"The channel {Words.Some(leaks)} may give the life away, and assets in service will not have it. " +
                $"Leave it out with {ReadKeys.Channels}.");
        }

        names = names.ConvertAll(
            name => ColumnNames.Named(trained ?? [], name) is >= 0 and var known ? trained![known] : name);

        // Positions say nothing of what a channel is, so beside names they are matched in order.
        var inOrder = trained?.Count == names.Count && (table.Header is null || !HadHeader(trained));
        return new ChannelColumns(columns, inOrder && !names.ToHashSet().SetEquals(trained!) ? trained! : names);
    }

    /// <summary>The same channels in another file of the folder.</summary>
    public int[] In(Table table, Table first) => (table.Header, first.Header) switch
    {
        (not null, not null) =>
            Array.ConvertAll(Columns, column => table.Column(first.NameOf(column), first.File.Path)),
        _ when table.Width == first.Width => Columns,
        _ => throw table.File.Fault($"has {table.Width} columns, but {first.File.Path} has {first.Width}."),
    };

    private static bool HadHeader(IReadOnlyList<string> channels) => !channels.All(name => name.All(char.IsAsciiDigit));

    private static int[] Listed(Table table, string list)
    {
        int[] columns = [.. list.Split(',', StringSplitOptions.TrimEntries).SelectMany(item =>
        {
            if (PositionRanges.TryParse(item) is { } positions)
            {
                table.Column(Words.Number(positions.Last), ReadKeys.Channels);
                return positions.Positions();
            }

            // A range of names, such as s1-s21, unless a column has that very name.
            return item.Split('-', ':') is [var from, var to] && table.Header is { } header
                && ColumnNames.Named(header, item) < 0
                && ColumnNames.Named(header, from) is >= 0 and var first && ColumnNames.Named(header, to) is var last
                && last >= first
                ? Enumerable.Range(first, last - first + 1)
                : [table.Column(item, ReadKeys.Channels)];
        })];
        return columns.Contains(table.Asset)
            ? throw table.File.Fault(
                $"has the asset in column {table.Asset + 1}, which {ReadKeys.Channels} {list} includes. " +
                "Positions count all columns, from 1.")
            : columns;
    }

    private static int[] AllNumeric(Table table, bool[] numeric, ReadContext context)
    {
        var others = Enumerable.Range(0, table.Width).Except([table.Asset, table.Time, table.TimeOfDay])
            .Where(column => column > 0 || !table.HasRowIndex).ToLookup(column => numeric[column]);
        if (others[false].Any())
        {
            context.Notices.Add(
                table.File, $"columns without numbers are left out: {Words.Some(others[false].Select(table.NameOf))}.");
        }

        return others[true].Any()
            ? [.. others[true]]
            : throw table.File.Fault("has no column of readings beside the asset and the time.");
    }

    private static int[] OfModel(Table table, IReadOnlyList<string> trained, ReadContext context)
    {
        var byName = table.Header is not null && (HadHeader(trained) || trained.All(table.Header.Contains));
        var positions = PositionRanges.TryParse(
            HadHeader(trained) ? context.Training![MetadataKeys.ChannelPositions] ?? "" : string.Join(',', trained));
        int[] columns = byName ? [.. trained.Select(name => ColumnNames.Named(table.Header!, name))]
            : positions?.Parts.Count == trained.Count
                ? [.. positions.Parts.Select(part => part.First <= table.Width ? part.First - 1 : -1)]
            : [.. trained.Select(_ => -1)];
        if (columns.Contains(-1))
        {
            var missing = trained.Where((_, i) => columns[i] < 0).ToList();
            throw table.File.Fault(
                $"lacks the model's channel {Words.Some(missing)}: the model takes frames of {trained.Count} x 1, " +
                $"and the table gives {trained.Count - missing.Count} x 1 of them. " +
                $"Add what is missing, or pick the columns with {ReadKeys.Channels}.");
        }

        if (!byName && context.Training!.Number(MetadataKeys.TableWidth) is { } width && width != table.Width)
        {
            throw table.File.Fault(
                $"has {table.Width} columns, but the model's {trained.Count} x 1 frames came from a table of " +
                $"{width}. Without a header on both, channels go by position: pick them with {ReadKeys.Channels}.");
        }

        if (!byName && (table.Header is not null || HadHeader(trained)))
        {
            context.Notices.Add(
                "Only one of this table and the model's had a header, so the channels are matched by position.");
        }

        return columns;
    }
}
