using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;
using GridCV.Formats.Records;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Lives;

/// <summary>Reads lives from a text file or worksheet: a table with or without a header, or a bare vector.</summary>
internal sealed class LivesTable(Sheet sheet, AssetNames names, ReadContext context)
{
    private readonly InputFile _file = sheet.File;
    private readonly CellNumbers _numbers = new(sheet, context);

    /// <summary>The seconds in the unit that the header of the lives names, if it names one.</summary>
    private double? _unit;

    public static (List<LifeRecord> Records, double? Unit) Read(
        InputFile file, Fleet fleet, AssetNames names, ReadContext context)
    {
        if (LivesSheet.WithDates(file, context) is { } table
            && DatedLives.Read(table, fleet, names, context) is { } dated)
        {
            return (dated, null);
        }

        var sheet = LivesSheet.Open(file, context);
        if (sheet.Separator is ',' or ' ' && IsOneColumn(sheet, names, context))
        {
            context.Notices.Add(
                file, "each line is taken as one number. If they are two columns, give them the header asset,life.");
            sheet = LivesSheet.Open(file, context, separator: '\0');
        }

        var lives = new LivesTable(sheet, names, context);
        return (lives.Read(fleet.AssetColumn), lives._unit);
    }

    /// <summary>True when lines such as 98,5 or 1 250 are single numbers, and not an asset and its life.</summary>
    private static bool IsOneColumn(Sheet sheet, AssetNames names, ReadContext context)
    {
        var header = sheet.Sample.TakeWhile(row => !NumberParser.IsNumber(row[0])).LastOrDefault();
        var rows = sheet.Sample.SkipWhile(row => !NumberParser.IsNumber(row[0])).ToList();
        if ((header?.Width > 1 && sheet.Separator == ',') || !rows.Exists(row => row.Width == 2)
            || !rows.TrueForAll(
                row => row.Width <= 2 && NumberParser.IsNumber(string.Join(sheet.Separator, row.Cells[..row.Width]))))
        {
            return false;
        }

        // Two lives on one line are those of two assets, if the fleet has two.
        var assets = rows.Select(row => names.Find(row[0])).Distinct().Count(position => position >= 0);
        if (rows.Count == 1 || rows.Exists(row => row.Width == 1))
        {
            return rows.Count > 1 || (names.All.Count == 1 && assets == 0);
        }

        // Numbers that count up are asset names, even if the data does not have those assets.
        var steps = Sequences.Gaps(
            [.. rows.Select(row => NumberParser.Parse(row[0], out var first) > NumberKind.Missing ? first : 0)]);
        if (2 * assets > rows.Count || (steps.Length > 1 && Array.TrueForAll(steps, step => step == 1)))
        {
            return false;
        }

        var flags = rows.TrueForAll(row => row[1] is "0" or "1") && rows.Exists(row => row[1] is "1");
        if (flags && context.Options.DecimalMark != DecimalMark.Comma)
        {
            throw sheet.File.Fault(
                $"has \"{rows[0][0]},{rows[0][1]}\" on line {rows[0].Line}, which is ambiguous: a life and whether " +
                $"it failed, or one number. Add the header life,failed, or give {ReadKeys.DecimalMark} comma.");
        }

        return true;
    }

    /// <summary>
    /// True for the first row of lives. An NA at the top of one column is a missing life, not a title.
    /// </summary>
    private static bool StartsLives(SampleRow row, int width) =>
        row.HasNumber
            ? row.Width >= Math.Min(width, 2)
            : width == 1 && row[0] is not ['-', ..] && NumberParser.IsMissing(row[0]);

    private static bool IsBelow(SampleRow header, SampleRow row) =>
        row.Line > header.Line && !IsUnits(row)
        && !row.Cells.SequenceEqual(header.Cells, StringComparer.OrdinalIgnoreCase);

    private static bool IsUnits(SampleRow row) =>
        row.Cells.All(cell => cell is "" or ['[' or '(' or '-', ..] or "h" or "hours" or "days" or "cycles")
        && !row.HasNumber;

    private List<LifeRecord> Read(string? dataHeader)
    {
        var sample = sheet.Sample;
        var width = sample.Where(row => row.HasNumber).UsualWidth();
        var named = sample.Where(row => !row.HasNumber && row.Width >= Math.Min(width, 2))
            .Where(row => LivesColumns.LifeIn(row.Cells, context.Options) >= 0).MaxBy(row => row.Width);
        var first = sample.FirstOrDefault(row => named is null ? StartsLives(row, width) : IsBelow(named, row))
            ?? throw _file.Fault("holds no lives. It needs the columns asset and life, or one number per asset.");
        var header = named ?? sample.LastOrDefault(row => row.Line < first.Line && row.Width == width && width > 1);
        if (header is null && sample.Count(row => row.HasNumber) == 1 && names.All.Count > 1)
        {
            return ReadAcross(first.Line);
        }

        var columns = named is null
            ? LivesColumns.ByPosition(header, width, sheet, context)
            : LivesColumns.ByName(named, sheet, dataHeader, context);
        _unit = header is null ? null : TimeUnits.SecondsInHeader(header[columns.Life]);
        return ReadDown(columns, first.Line, header);
    }

    private List<LifeRecord> ReadAcross(long line)
    {
        using var row = sheet.Rows();
        while (row.Next() && row.Line < line)
        {
        }

        return [.. Enumerable.Range(0, row.Width)
            .Select(column => new LifeRecord(null, _numbers.Read(row, column), $"column {column + 1}"))];
    }

    private List<LifeRecord> ReadDown(LivesColumns columns, long firstLine, SampleRow? header)
    {
        var rows = new List<RecordRow>();
        var lives = new List<double>();
        using var row = sheet.Rows();
        while (row.Next() && rows.Count <= Limits.Items)
        {
            if (row.Line < firstLine || (header is not null && row[columns.Life].SequenceEqual(header[columns.Life])))
            {
                continue;
            }

            var label = row[Math.Max(columns.Asset, 0)].ToString();
            if (names.Find(label) < 0 && IsRemark(row, label))
            {
                context.Notices.Add(_file, $"line {row.Line} is not an asset's life, and is skipped.");
                continue;
            }

            lives.Add(row.Width <= columns.Width
                ? _numbers.Read(row, columns.Life)
                : throw _file.Fault(row.DescribeExtraCells(columns.Width)));
            rows.Add(
                new RecordRow(
                    row.Line, [.. Enumerable.Range(0, columns.Width).Select(column => row[column].ToString())], []));
        }

        string[]? headers = header is null
            ? null
            : [.. Enumerable.Range(0, columns.Width).Select(column => header[column])];
        var table = new RecordTable(_file, headers, rows, columns.Width);
        var status = new StatusColumn(table, context);
        var modes = new LifeModes(table, context);
        var failed = status.Read(modes.StatusColumns(columns.Free), columns.Failed);
        var unread = columns.Free.Except([.. status.Used, modes.Column]).Select(column => headers?[column] ?? "")
            .Where(name =>
                name is not "" && !(context.DateStyle is not null && ColumnNames.Is(name, ColumnNames.Installed)))
            .ToList();
        if (unread.Count > 0)
        {
            context.Notices.Add(
                _file,
                $"only the columns asset, life, failed, censored and group are read, not {Words.Some(unread)}. " +
                $"{ReadKeys.Attributes} reads facts about each machine.");
        }

        var groups = new GroupNames();
        var records = rows.Select((entry, i) =>
            new LifeRecord(columns.Asset < 0 ? null : entry.Cells[columns.Asset], lives[i], $"line {entry.Line}")
            {
                Failed = failed?[i] ?? true,
                Group = groups.Of(entry, columns.Group),
            });
        return [.. modes.Apply(records, hasStatus: failed is not null)];
    }

    /// <summary>True for a total, and for a line that is neither a number nor a mark for a missing one.</summary>
    private static bool IsRemark(RowReader row, string label) =>
        ColumnNames.IsTotal(label)
            || (row.Width == 1 && NumberParser.Parse(row[0], out _) == NumberKind.Text && !char.IsDigit(row[0][0]));
}
