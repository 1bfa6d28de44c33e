using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Lives;

/// <summary>The position, from 0, of each column of a lives table; -1 for one that the table lacks.</summary>
internal sealed record LivesColumns(int Asset, int Life, int Failed, int Censored, int Group, int Width)
{
    /// <summary>The column that holds the lives, or -1 when this is no header of a lives table.</summary>
    public static int LifeIn(string[] header, ReadOptions options)
    {
        string[][] choices = options.Remaining
            ? [ColumnNames.Remaining, ColumnNames.Life, ColumnNames.LifeFallback]
            : [ColumnNames.Life, ColumnNames.Remaining, ColumnNames.LifeFallback];
        return choices.Select(names => ColumnNames.Find(header, names))
            .Prepend(options.LivesVariable is { } name ? ColumnNames.Named(header, name) : -1)
            .FirstOrDefault(column => column >= 0, -1);
    }

    public static LivesColumns ByName(string[] header, Sheet sheet, ReadContext context)
    {
        var file = sheet.File;
        var wanted = context.Options.LivesVariable;
        var life = LifeIn(header, context.Options);
        var asked = wanted is not null && ColumnNames.Named(header, wanted) == life;
        if (wanted is not null && !asked && sheet.IsText)
        {
            throw file.Fault(
                $"has no column {Words.Quote(wanted)}, which {ReadKeys.LivesVariable} asks for. It has "
                + $"{Words.Some(header)}.");
        }

        if (ColumnNames.Is(header[life], ColumnNames.Remaining) && !context.Options.Remaining && !asked)
        {
            throw file.Fault(
                $"has the column {Words.Quote(header[life])}, which is the time left, not the life. Add "
                + $"{ReadKeys.Remaining}.");
        }

        if (!ColumnNames.Is(header[life], ["life"]) && !asked)
        {
            context.Notices.Add(
                file,
                $"the lives are taken from the column {Words.Quote(header[life])}. "
                    + $"{ReadKeys.LivesVariable} names another.");
        }

        int Find(params string[] names) => ColumnNames.Find(header, names, life);

        var asset = Find([.. ColumnNames.Asset, .. ColumnNames.AssetFallback]);
        var columns = new LivesColumns(
            asset, life, Find(ColumnNames.Failed), Find(ColumnNames.Censored), Find(ColumnNames.Group), header.Length);
        var unused = Enumerable.Range(0, header.Length).Where(column => header[column] is not "")
            .Except([asset, life, columns.Failed, columns.Censored, columns.Group]).ToList();
        if (asset < 0 && unused is [var first, ..] && first < life)
        {
            context.Notices.Add(file, $"the column {Words.Quote(header[first])} is taken as the asset's name.");
            columns = columns with { Asset = first };
            unused = unused[1..];
        }

        if (unused.Count > 0)
        {
            var names = Words.Some(unused.Select(column => header[column]));
            context.Notices.Add(
                file, $"only the columns asset, life, failed, censored and group are read, not {names}.");
        }

        return columns;
    }

    /// <summary>Without known names, one column is the life, and more are asset, life, failed and group.</summary>
    public static LivesColumns ByPosition(SampleRow? header, int width, Sheet sheet, ReadContext context)
    {
        var rows = sheet.Sample.Where(row => row.HasNumber).ToList();
        var left = Enumerable.Range(0, width).TakeWhile(column => rows.TrueForAll(row => row[column] is "")).Count();
        var count = width - left;
        if (count == 1)
        {
            return new LivesColumns(-1, left, -1, -1, -1, width);
        }

        // Under a header of unknown names, a third column could mean "censored" as well as "failed".
        if (count > (header is null ? 4 : 2))
        {
            var names = header is null ? "" : $": {Words.Some(header.Cells)}";
            throw sheet.File.Fault(
                $"has {count} columns, and none is named life{names}. Name one so, or choose it with "
                + $"{ReadKeys.LivesVariable}.");
        }

        string[] order = ["asset", "life", "failed", "group"];
        context.Notices.Add(
            sheet.File, $"no header names the life, so the columns are taken as {string.Join(", ", order[..count])}.");
        return new LivesColumns(left, left + 1, count > 2 ? left + 2 : -1, -1, count > 3 ? left + 3 : -1, width);
    }
}
