using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;
using GridCV.Formats.Records;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Lives;

/// <summary>The position, from 0, of each column of a lives table; -1 for one that the table lacks.</summary>
internal sealed record LivesColumns(int Asset, int Life, int Failed, int Group, int Width)
{
    /// <summary>The columns that have no role yet.</summary>
    public List<int> Free => [.. Enumerable.Range(0, Width).Except([Asset, Life, Failed, Group])];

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

    public static LivesColumns ByName(SampleRow names, Sheet sheet, string? dataHeader, ReadContext context)
    {
        var header = names.Cells;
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
            context.Guesses.Add(
                file,
                $"the lives are taken from the column {Words.Quote(header[life])}",
                "its header is the likeliest",
                ReadKeys.LivesVariable);
        }

        var rows = sheet.Sample.Where(row => row.Line > names.Line && row.HasNumber).ToList();
        var assets = MachineColumns.Candidates(header, dataHeader, column => rows.Select(row => row[column]))
            .FindAll(column => column != life);
        var columns = new LivesColumns(
            assets.FirstOrDefault(-1), life, -1, ColumnNames.Find(header, ColumnNames.Group, life), header.Length);
        if (assets.Count > 1)
        {
            context.Guesses.Add(
                file,
                $"the column {Words.Quote(header[assets[0]])} is taken as the asset's name",
                "its header is the likeliest");
        }

        string[] statuses =
            [.. ColumnNames.Failed, .. ColumnNames.Censored, .. ColumnNames.FailedFallback, .. ColumnNames.Status];
        var first = columns.Free.FirstOrDefault(
            column =>
                header[column] is not "" && !ColumnNames.Is(header[column], statuses)
                && header[column] != context.Options.StatusColumn && header[column] != context.Options.ModeColumn,
            life);
        if (assets.Count == 0 && first < life)
        {
            context.Guesses.Add(
                file,
                $"the column {Words.Quote(header[first])} is taken as the asset's name",
                "it stands before the life");
            return columns with { Asset = first };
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
            return new LivesColumns(-1, left, -1, -1, width);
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
        context.Guesses.Add(
            sheet.File,
            $"the columns are taken as {string.Join(", ", order[..count])}",
            "no header names the life",
            ReadKeys.LivesVariable);
        return new LivesColumns(left, left + 1, count > 2 ? left + 2 : -1, count > 3 ? left + 3 : -1, width);
    }
}
