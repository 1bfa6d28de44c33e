using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Tables;

/// <summary>
/// Makes columns of the folders named key=value in which Spark, pyarrow and DuckDB store a table's parts. That is known
/// as Hive partitioning.
/// </summary>
internal static class FolderKeys
{
    private static readonly string[] TimeNames = [.. ColumnNames.Time, .. ColumnNames.TimeFallback, "dt", "ds"];

    /// <summary>The key and the value in a folder's name; null if it has none.</summary>
    public static (string Key, string Value)? In(string folder) =>
        Array.ConvertAll(folder.Split('=', 2), Uri.UnescapeDataString) is [[_, ..] key, var value]
            ? (key, value is "__HIVE_DEFAULT_PARTITION__" ? "" : value.Trim())
            : null;

    /// <summary>The keys of a path's folders. A year, a month and a day also give their date.</summary>
    public static List<(string Key, string Value)> In(IEnumerable<string> folders)
    {
        List<(string Key, string Value)> keys = [.. folders.Select(In).OfType<(string, string)>()];
        string? Part(string name) => keys.Find(key => ColumnNames.Is(key.Key, [name])).Value?.PadLeft(2, '0');

        if (Part("date") is null && Part("year") is { } year && Part("month") is { } month)
        {
            var hour = Part("hour") is { } given ? $" {given}:00" : "";
            keys.Insert(0, ("date", $"{year}-{month}-{Part("day") ?? "01"}{hour}"));
        }

        return keys;
    }

    /// <summary>The first part as a table, with the keys that are of use as its last columns.</summary>
    /// <param name="own">The file's own columns, without roles.</param>
    /// <param name="data">Its first rows of data.</param>
    /// <param name="keys">The keys of its folders.</param>
    /// <param name="folder">The name of the folder that is its asset's, if it has one.</param>
    /// <param name="context">The read.</param>
    /// <returns>The table, and the keys that it has.</returns>
    public static (Table Table, List<string> Keys) Apply(
        Table own, List<SampleRow> data, List<(string Key, string Value)> keys, string? folder, ReadContext context)
    {
        keys = keys.FindAll(key => ColumnNames.Matches(own.Header ?? [], key.Key) is []);
        var times = keys.FindAll(key => ColumnNames.Is(key.Key, TimeNames) || Dates.IsDate(key.Value));
        var others = keys.Except(times).Select(key => key.Key).ToList();
        var asset = new[] { ColumnNames.Asset, ColumnNames.AssetFallback }
            .Select(names => ColumnNames.Find(others, names))
            .Where(found => found >= 0).Select(found => others[found])
            .FirstOrDefault(others.LastOrDefault(key => !ColumnNames.Is(key, ColumnNames.Tag)));

        // A date that only sorts the rows into folders must not stand in for a finer time in the files.
        var dates = own.First.Cells.Where(cell => Dates.IsDate(cell)).Select(cell => Dates.Parse(cell)).ToList();
        var hasTime = dates.Count > 0
            ? dates.Exists(date => date.HasDate)
            : (context.Options.TimeColumn ?? context.Options.HourMeter) is not null
                || ColumnNames.Find(own.Header ?? [], ColumnNames.Time) >= 0
                || ColumnNames.Find((own.Header ?? []).Take(2), ColumnNames.TimeFallback) >= 0;
        var time = hasTime ? null : times.OrderBy(key => !Dates.IsDate(key.Value)).FirstOrDefault().Key;
        var used = keys.FindAll(key => key.Key == asset || key.Key == time || IsNamedInOptions(key.Key, context)
            || (others.Contains(key.Key) && !NumberParser.IsNumber(key.Value)));
        if (others.Except(used.Select(key => key.Key)).ToList() is [_, ..] unused)
        {
            context.Notices.Add(
                $"The folders' key {Words.Some(unused)} is left out. {ReadKeys.Channels} can name it as a column.");
        }

        var names = used.ConvertAll(key => key.Key);
        var table = Extend(own, names, [.. used.Select(key => key.Value)], folder);
        var rows = data.ConvertAll(row => Extend(row, own.Width, used.Select(key => key.Value)));
        table = TableLayout.WithRoles(table, rows, context, oneAsset: (asset ?? folder) is not null);
        int ColumnOf(string? key) => key is null ? -1 : own.Width + names.IndexOf(key);

        if (table.Asset < 0 && (context.Options.AssetColumn ?? context.Training?[MetadataKeys.AssetColumn]) is null)
        {
            table = table with { Asset = ColumnOf(asset) };
        }

        if (time is not null && context.Options.TimeColumn is null)
        {
            var day = table.First[ColumnOf(time)];
            var clock = Array.FindIndex(own.First.Cells, cell => Dates.IsDateAndTime(day, cell));
            table = table with
            {
                Time = ColumnOf(time),
                TimeOfDay = clock,
                IsCertain = true,
                Contradiction = null,
                Evidence = "the folders' names hold the time",
            };
        }

        return (table, names);
    }

    /// <summary>A file's table with so many more columns, which have one value on every row.</summary>
    public static Table Extend(Table own, List<string> names, string[] values, string? folder) => own with
    {
        Sheet = new PartSheet(own.Sheet, own.Width, values, folder ?? own.Sheet.AssetName),
        Header = names is []
            ? own.Header
            : [.. own.Header ?? Enumerable.Range(1, own.Width).Select(position => Words.Number(position)), .. names],
        First = Extend(own.First, own.Width, values),
        Width = own.Width + values.Length,
    };

    private static SampleRow Extend(SampleRow row, int width, IEnumerable<string> values) =>
        new(row.Line, [.. Enumerable.Range(0, width).Select(column => row[column]), .. values]);

    private static bool IsNamedInOptions(string key, ReadContext context)
    {
        var options = context.Options;
        var training = context.Training;
        string?[] named =
        [
            options.AssetColumn ?? training?[MetadataKeys.AssetColumn],
            options.TimeColumn ?? training?[MetadataKeys.TimeColumn],
            options.TagColumn,
            options.HourMeter,
            .. options.Channels?.Split(',') ?? training?.Channels ?? [],
        ];
        return named.Any(name => name is not null && ColumnNames.Matches([key], name.Trim()) is [_]);
    }
}
