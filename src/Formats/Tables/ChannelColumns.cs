using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Tables;

/// <summary>One row of every frame.</summary>
/// <param name="Name">Its name in the dataset.</param>
/// <param name="Source">Its column or tag, from 0; -1 when the table lacks it.</param>
/// <param name="State">For a channel that is 1 in one state and 0 in the others, that state's word.</param>
internal sealed record Channel(string Name, int Source, string? State = null);

/// <summary>Chooses the columns of a table that are read, and the names that the dataset gives them.</summary>
/// <param name="table">The table; for a tag-and-value table, one with a column for each tag.</param>
/// <param name="fields">What each of its columns holds.</param>
/// <param name="context">The read.</param>
internal sealed class ChannelColumns(Table table, IReadOnlyList<FieldProfile?> fields, ReadContext context)
{
    /// <summary>The columns whose text is an attribute of each machine. <see cref="Choose"/> sets them.</summary>
    public List<int> Categories { get; } = [];

    /// <summary>
    /// The columns that the user lists; else those of the model; else all columns of numbers or states that have no
    /// other role.
    /// </summary>
    /// <param name="excluded">The columns that are read for another purpose.</param>
    public List<Channel> Choose(IReadOnlyCollection<int> excluded)
    {
        var trained = context.Training?.Channels;
        if (trained is not null)
        {
            Categories.AddRange(
                table.OtherColumns.Where(column => table.Header is not null && fields[column]!.IsCategory));
        }

        if (context.Options.Channels is null && trained is not null)
        {
            return ModelChannels.In(table, context);
        }

        var columns = context.Options.Channels is { } list ? Listed(list) : Unlisted(excluded);
        List<Channel> channels = [.. columns.Where(column => !excluded.Contains(column)).SelectMany(ChannelsOf)];
        if (channels.Count == 0)
        {
            throw table.File.Fault("has no column of readings beside the asset and the time.");
        }

        if (channels.CountBy(channel => channel.Name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
        {
            throw table.File.Fault(
                $"would give the channel {Words.Quote(twice)} twice. Give each column its own name, " +
                $"and list it once in {ReadKeys.Channels}.");
        }

        return trained is null ? channels : ModelChannels.Rename(channels, table, trained);
    }

    private IEnumerable<Channel> ChannelsOf(int column)
    {
        var name = table.NameOf(column);
        switch (fields[column])
        {
            case { IsNumeric: false, Words.Count: > 0 } when context.Training?.Channels?.Where(IsState).ToList()
                is [_, ..] known:
                return known.Select(state => new Channel(state, column, state[(name.Length + 1)..]));
            case { CanBeStates: true } field:
                context.Guesses.Add(
                    table.File,
                    $"{table.Describe(column)} is taken as states, with a channel of 1 and 0 for each of "
                        + $"{Words.Some(field.Words, 8)}",
                    "its text changes among a few words",
                    ReadKeys.Channels);
                return field.Words.Select(word => new Channel($"{name}={word}", column, word));
            case { IsCategory: true }:
                Categories.Add(column);
                context.Guesses.Add(
                    table.File,
                    $"{table.Describe(column)} is taken as an attribute",
                    "its text never changes within an asset",
                    ReadKeys.Channels);
                return [];
            default:
                return [new Channel(name, column)];
        }

        bool IsState(string channel) => channel.StartsWith(name + "=", StringComparison.OrdinalIgnoreCase);
    }

    private int[] Listed(string list)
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

    private int[] Unlisted(IReadOnlyCollection<int> excluded)
    {
        // A category that every machine shares, or that hardly any two do, says nothing.
        var byUse = table.OtherColumns.Except(excluded).ToLookup(column => fields[column] is { } field
            && (field.IsNumeric || (table.Header is not null && (field.IsStates
                || (field.IsCategory && field.Words.Count > 1 && 2 * field.Words.Count <= field.ByMachine.Count)))));
        if (byUse[false].Any())
        {
            context.Notices.Add(
                table.File, $"columns without numbers are left out: {Words.Some(byUse[false].Select(table.NameOf))}.");
        }

        foreach (var column in table.RowKeys.Except([table.Asset, table.Time, table.HasRowIndex ? 0 : -1]))
        {
            context.Guesses.Add(
                table.File, $"{table.Describe(column)} is left out", "it only numbers the rows", ReadKeys.Channels);
        }

        return [.. byUse[true]];
    }
}
