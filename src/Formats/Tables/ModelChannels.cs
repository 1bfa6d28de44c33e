using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Tables;

/// <summary>Finds a model's channels in a table: by name, or by position if either had no header.</summary>
internal static class ModelChannels
{
    public static List<Channel> In(Table table, ReadContext context)
    {
        var training = context.Training!;
        var trained = training.Channels!;
        var areTags = table.Tags is not null;
        var byName = table.Header is not null && (areTags || HadHeader(trained) || trained.All(table.Header.Contains));
        var channels = byName ? ByName(table, trained) : ByPosition(table, training);
        var missing = channels.Where(channel => channel.Source < 0).Select(channel => channel.Name)
            .Except(byName ? training.UnusedChannels : []).ToList();
        if (missing.Count > 0 && areTags && channels.Exists(channel => channel.Source >= 0))
        {
            // A sensor that reported nothing has no rows in a historian's export.
            context.Notices.Add(
                table.File, $"it has no rows of the model's channel {Words.Some(missing)}, which counts as missing.");
        }
        else if (missing.Count > 0)
        {
            throw table.File.Fault(
                $"lacks the model's channel {Words.Some(missing)}: the model takes frames of {trained.Count} x 1, " +
                $"and the table gives {trained.Count - missing.Count} x 1 of them. " +
                $"Add what is missing, or pick the columns with {ReadKeys.Channels}.");
        }

        if (!byName && training.Number(MetadataKeys.TableWidth) is { } width && width != table.Width)
        {
            throw table.File.Fault(
                $"has {table.Width} columns, but the model's {trained.Count} x 1 frames came from a table of " +
                $"{width}. Without a header on both, channels go by position: pick them with {ReadKeys.Channels}.");
        }

        if (!byName && (table.Header is not null || HadHeader(trained)))
        {
            context.Guesses.Add(
                null,
                "the channels are matched by position",
                "only one of this table and the model's had a header",
                ReadKeys.Channels);
        }

        return channels;
    }

    /// <summary>Gives the channels that the user listed the model's names for them.</summary>
    public static List<Channel> Rename(List<Channel> channels, Table table, IReadOnlyList<string> trained)
    {
        var listed = channels.ConvertAll(channel => channel.Name);
        var names = listed.ConvertAll(name =>
            ColumnNames.Named(trained, name) is >= 0 and var known && !listed.Contains(trained[known])
                ? trained[known]
                : name);

        // Positions say nothing of what a channel is, so beside names they are matched in order.
        var inOrder = trained.Count == names.Count && (table.Header is null || !HadHeader(trained));
        return [.. channels.Zip(
            inOrder && !names.ToHashSet().SetEquals(trained) ? trained : names,
            (channel, name) => channel with { Name = name })];
    }

    private static bool HadHeader(IReadOnlyList<string> channels) => !channels.All(name => name.All(char.IsAsciiDigit));

    private static List<Channel> ByName(Table table, IReadOnlyList<string> trained)
    {
        List<Channel> channels = [.. trained.Select(
            name => table.Find(name) is var column && (column >= 0 || !name.Contains('='))
                ? new Channel(name, column)
                : StateChannel(name, table.Find(name.Split('=')[0])))];

        // A column that two channels match belongs to the one that has its very name, or else to neither.
        return channels.ConvertAll(channel => channel.Source >= 0 && channel.State is null
            && channels.Count(other => other.Source == channel.Source) > 1
            && ColumnNames.Named(trained, table.Header![channel.Source]) != channels.IndexOf(channel)
                ? channel with { Source = -1 }
                : channel);
    }

    private static List<Channel> ByPosition(Table table, TrainingSettings training)
    {
        var trained = training.Channels!;
        var positions = PositionRanges.TryParse(
            HadHeader(trained) ? training[MetadataKeys.ChannelPositions] ?? "" : string.Join(',', trained))?.Parts;
        return [.. trained.Select((name, i) =>
        {
            var column = positions?.Count == trained.Count && positions[i].First <= table.Width
                ? positions[i].First - 1
                : -1;

            // The states of one column share its position.
            return column >= 0 && name.Contains('=') && positions!.Count(other => other == positions![i]) > 1
                ? StateChannel(name, column)
                : new Channel(name, column);
        })];
    }

    private static Channel StateChannel(string name, int column) => new(name, column, name.Split('=', 2)[1]);
}
