using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Hdf5;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Tables;

/// <summary>Tells a sensor table from a matrix, which are both rows of numbers.</summary>
internal static class TableDetector
{
    private const int SampledRows = 20_000;
    private const int SampledCells = 10;

    /// <summary>The file as a table, or null when it is not one.</summary>
    /// <param name="file">The file.</param>
    /// <param name="context">The read.</param>
    /// <param name="oneAsset">True for a file in a folder.</param>
    public static Table? Find(InputFile file, ReadContext context, bool oneAsset = false)
    {
        if (IsRuledOutByOptions(context) || SheetOf(file, context) is not { } sheet)
        {
            return null;
        }

        var table = TableLayout.Find(sheet, context, oneAsset);
        if (IsAskedFor(context))
        {
            return table ?? throw NoRows(file, sheet);
        }

        var mayBeOne = !oneAsset && table?.Width >= 3 && context.Window.IsWhole;
        if (table is not null && (table.IsCertain
            || (mayBeOne && (context.ExpectsFleet || (table.Asset >= 0 && HasAssetsAndTimes(table))))))
        {
            return table;
        }

        // Neither a header of words nor a table that the file declares is an image.
        var isNoImage = (sheet is ColumnSheet && table is not { Header: null })
            || (!oneAsset && context is { Window.IsWhole: true, Training: null } && table?.HasWordsInHeader == true);
        return !isNoImage ? null : throw (table is null ? NoRows(file, sheet) : file.Fault(
            $"has the columns {Words.Some(table.Header ?? [], 8)}, but none was recognised as the time. Name the "
            + $"columns with {ReadKeys.AssetColumn} and {ReadKeys.TimeColumn}, or give {Table.None} for one that it "
            + $"lacks.{(sheet is ColumnSheet ? "" : $" If it is an image, give {ReadKeys.Layout} matrix.")}"));
    }

    /// <summary>The rows of a file that may hold a table. Only HDF5 can say so in a file of arrays.</summary>
    public static Sheet? SheetOf(InputFile file, ReadContext context) => file.Format switch
    {
        ISheetFormat => Sheet.OfData(file, context),
        { HoldsArrays: true } when IsAskedFor(context) => ArrayTables.Find(file, isAskedFor: true, context),
        Hdf5Format when !IsRuledOut(context) => ArrayTables.Find(file, isAskedFor: false, context),
        _ => null,
    };

    /// <summary>True when the options or the model say that the data is frames.</summary>
    public static bool IsRuledOut(ReadContext context) => IsRuledOutByOptions(context)
        || (!IsAskedFor(context) && (context.Training is not null || !context.Window.IsWhole));

    /// <summary>True when the options or the model say that the data is a table.</summary>
    public static bool IsAskedFor(ReadContext context) =>
        HasTableOption(context.Options) || context.Training?.Channels is not null;

    private static bool IsRuledOutByOptions(ReadContext context) =>
        context.Options.Layout is DataLayout.Matrix or DataLayout.Frames
        || (!HasTableOption(context.Options) && context.Axes is not null);

    private static InputException NoRows(InputFile file, Sheet sheet) => file.Fault(
        "has no rows with an asset, a time and readings. Is it empty"
        + (sheet.HasSchema ? "?" : $", or does it need {ReadKeys.Separator}?"));

    private static bool HasTableOption(ReadOptions options) => options.Layout == DataLayout.Table
        || (options.Channels ?? options.AssetColumn ?? options.TimeColumn ?? options.HourMeter ?? options.TagColumn
            ?? options.ValueColumn ?? options.FailWhen) is not null;

    /// <summary>
    /// True when the first column could be assets and the second times. The first must repeat names or whole numbers.
    /// The second must seldom repeat within an asset, and must rise, be evenly spaced, or have fractions beside it.
    /// False when the first three columns have similar values, as neighbouring pixels do.
    /// </summary>
    private static bool HasAssetsAndTimes(Table table)
    {
        var readings = new List<(string Asset, double Time)>();
        var fractions = false;
        var smooth = 0;
        using var row = table.Sheet.Rows();
        while (readings.Count < SampledRows && row.Next())
        {
            if (row.Line >= table.First.Line && NumberParser.Parse(row[table.Time], out var time) > NumberKind.Missing)
            {
                if (row.IsEmpty(table.Asset) || IsFraction(row[table.Asset]))
                {
                    return false;
                }

                readings.Add((row[table.Asset].ToString(), time));
                fractions =
                    fractions || Enumerable.Range(table.Time + 1, SampledCells).Any(column => IsFraction(row[column]));
                smooth += IsNear(row[table.Asset], time) && IsNear(row[table.Time + 1], time) ? 1 : 0;
            }
        }

        var assets = readings.ToLookup(reading => reading.Asset, reading => reading.Time);
        var steps = assets.SelectMany(times => Sequences.Gaps([.. times.Order()])).ToList();
        var rising = assets.All(times => Sequences.Gaps([.. times]).All(step => step >= 0));
        return 2 * assets.Count <= readings.Count && 2 * smooth < readings.Count && steps.Exists(step => step > 0)
            && steps.Count(step => step == 0) <= 1 + (steps.Count / 20)
            && (fractions || rising || 2 * steps.CountBy(step => step).Max(step => step.Value) > steps.Count);
    }

    private static bool IsNear(ReadOnlySpan<char> cell, double other) =>
        NumberParser.Parse(cell, out var value) > NumberKind.Missing
        && Math.Abs(value - other) <= 0.25 * Math.Abs(other);

    private static bool IsFraction(ReadOnlySpan<char> cell) =>
        NumberParser.Parse(cell, out var value) > NumberKind.Plain && !double.IsInteger(value);
}
