using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Tables;

/// <summary>
/// Reads sensor tables in long form as streams of channels x 1 frames. A first pass learns the assets and their times,
/// so that the second can put every reading straight into its place.
/// </summary>
internal static class TableReader
{
    public static Fleet Read(IReadOnlyList<Table> tables, ReadContext context)
    {
        var first = tables[0];
        var options = context.Options;
        if (!context.Window.IsWhole)
        {
            throw first.File.Fault(context.Training?[MetadataKeys.SourceSize] is { } image
                ? $"is a sensor table, but the model takes images of {image}."
                : $"is a sensor table, and {ReadKeys.Crop} and {ReadKeys.Bin} are for images. Pick its columns with "
                    + $"{ReadKeys.Channels}.");
        }

        var times = new AssetTimes(tables, context);
        var channels = ChannelColumns.Choose(first, times.NumericColumns, context);
        var grid = TimeGridChooser.Choose(times, context);
        var size = new FrameSize(channels.Columns.Length, 1);
        var selected = context.Select(times.Assets.Count).Select(position => times.Assets[position]).ToList();
        var streams =
            selected.ToDictionary(asset => asset.Name, asset => new GriddedStream(asset, grid, size, context));
        foreach (var table in tables)
        {
            var columns = ReferenceEquals(table, first) ? channels.Columns : channels.In(table, first);
            table.File.TranslateErrors(() => Fill(table, columns, streams, context));
        }

        Describe(first, context);
        context.SaveSetting(MetadataKeys.AssetColumn, options.AssetColumn);
        context.SaveSetting(MetadataKeys.TimeColumn, options.TimeColumn);
        context.SaveSetting(MetadataKeys.TableWidth, Words.Number(first.Width));
        context.SaveSetting(
            MetadataKeys.ChannelPositions, string.Join(',', channels.Columns.Select(column => column + 1)));
        List<int> lastRows = [.. selected.Select(asset => grid.FrameOf(asset.Sorted[^1], asset))];
        return new Fleet(
            tables.Count == 1 ? $"a sensor table in {first.File.Format.Name}" : "a folder of sensor tables",
            size,
            [.. selected.Select(asset => streams[asset.Name].Finish())],
            [.. times.Assets.Select(asset => asset.Name)],
            times.Assets.Count)
        {
            Frames = lastRows.Max(),
            LastRows = lastRows,
            SourceTimeline = grid.Timeline,
            Channels = channels.Names,
        };
    }

    private static void Fill(Table table, int[] columns, Dictionary<string, GriddedStream> streams, ReadContext context)
    {
        var readings = new double[columns.Length];
        using var rows = new TableRows(table, context);
        while (rows.Next())
        {
            if (streams.TryGetValue(rows.Asset, out var stream))
            {
                for (var i = 0; i < readings.Length; i++)
                {
                    var column = columns[i];
                    readings[i] = rows.Numbers.TryRead(rows.Row, column, out var value) ? value
                        : YesNo.OfWord(rows.Row[column]) is { } yes ? (yes ? 1 : 0)
                        : throw rows.Numbers.NotANumber(rows.Row, column);
                }

                stream.AddNextRow(readings);
            }
        }
    }

    private static void Describe(Table table, ReadContext context)
    {
        string Column(int column) =>
            table.Header is null ? $"column {column + 1}" : $"the column {Words.Quote(table.NameOf(column))}";

        var usual = table.Asset >= 0 && table.NameOf(table.Asset) is "asset" && table.NameOf(table.Time) is "time";
        if (!usual && context.Options is { AssetColumn: null } or { TimeColumn: null })
        {
            var asset = table.Asset < 0 ? "the file's name" : Column(table.Asset);
            context.Notices.Add(
                $"The data is taken as a sensor table, with the asset from {asset} and the time from " +
                $"{Column(table.Time)}. {ReadKeys.AssetColumn}, {ReadKeys.TimeColumn} and " +
                $"{ReadKeys.Layout} say otherwise.");
        }
    }
}
