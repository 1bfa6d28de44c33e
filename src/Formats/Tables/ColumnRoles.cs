using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Tables;

/// <summary>
/// Finds a table's columns of asset and time. Options come first, then headers, then positions. A guess is checked
/// against the values: an asset's name repeats, a time rises within an asset, and a row number is neither.
/// </summary>
/// <param name="table">The table, without roles.</param>
/// <param name="data">Its first rows of data.</param>
/// <param name="context">The read.</param>
/// <param name="oneAsset">True for a file in a folder, which needs no column for the asset.</param>
internal sealed class ColumnRoles(Table table, List<SampleRow> data, ReadContext context, bool oneAsset)
{
    private readonly IReadOnlyList<string> _names = table.Header ?? [];
    private readonly ColumnEvidence _values = new(data);

    /// <summary>The first column after an empty margin or a row index.</summary>
    private readonly int _start = Math.Max(
        table.HasRowIndex ? 1 : 0,
        Enumerable.Range(0, Math.Max(0, table.Width - 2))
            .TakeWhile(column => table.Header?[column] is null or "" && data.TrueForAll(row => row[column] is ""))
            .Count());

    public Table Assign()
    {
        var options = context.Options;
        var trainedTime = context.Training?[MetadataKeys.TimeColumn];
        var meter = options.HourMeter is { } text ? table.Column(text, ReadKeys.HourMeter) : -1;
        var asset = Chosen(options.AssetColumn, context.Training?[MetadataKeys.AssetColumn], ReadKeys.AssetColumn);
        var time = Chosen(options.TimeColumn, trainedTime, ReadKeys.TimeColumn);
        var isTimeGiven = time >= 0;
        time = isTimeGiven || table.IsNone(options.TimeColumn) ? time : NamedTime(asset);
        var isOneAsset = table.IsNone(options.AssetColumn ?? context.Training?[MetadataKeys.AssetColumn]);
        asset = asset >= 0 || isOneAsset ? asset : NamedAsset(time);
        var roles = table with { Asset = asset, Time = time, TimeOfDay = -1, Meter = meter, IsCertain = time >= 0 };
        roles = roles with { Evidence = time >= 0 ? "the header names the time" : "that is where they usually stand" };
        if (meter >= 0 || (time < 0 && table.IsNone(options.TimeColumn ?? trainedTime)))
        {
            // Beside an hour meter, only dates are of use: they place the events of a log.
            roles = roles with
            {
                Time = meter < 0 ? -1 : Enumerable.Range(0, table.Width).Prepend(time).FirstOrDefault(IsDated, -1),
                Asset = asset < 0 && !isOneAsset && !oneAsset && _start != meter && !IsDated(_start)
                    && !_values.HoldsFractions(_start)
                    && ColumnNames.Named(context.Training?.Channels ?? [], table.NameOf(_start)) < 0 ? _start : asset,
                IsCertain = true,
                Evidence = "the options say so",
            };
        }
        else
        {
            roles = ByPosition(roles, isOneAsset || oneAsset);
            var isSure =
                isTimeGiven || IsDated(roles.Time) || (time >= 0 && ColumnNames.Is(_names[time], ColumnNames.Time));
            roles = isSure ? roles : CheckTime(roles);
        }

        return WithTimeOfDay(roles) with
        {
            RowKeys = [.. ColumnNames.FindAll(_names, ColumnNames.RowKey).Where(_values.CountsRows)],
        };
    }

    private bool IsDated(int column) => column >= 0 && Dates.IsDate(table.First[column]);

    /// <summary>
    /// The column that the user names, else the one that was named for the model if this table has it, else -1.
    /// </summary>
    private int Chosen(string? given, string? trained, OptionKey option) => (given, trained) switch
    {
        _ when table.IsNone(given ?? trained) => -1,
        ({ } text, _) => table.Column(text, option),
        (_, { } position) when NumberParser.IsNumber(position) => table.Column(position, option),
        (_, { } name) => table.Find(name),
        _ => -1,
    };

    /// <summary>The first two columns are searched first, since that is where the time usually stands.</summary>
    private int NamedTime(int asset) =>
        ColumnNames.Find(_names.Take(_start + 2), [.. ColumnNames.Time, .. ColumnNames.TimeFallback], asset)
            is >= 0 and var time
            ? time
            : ColumnNames.Find(_names, ColumnNames.Time, asset);

    private int NamedAsset(int time)
    {
        List<int> named =
        [
            .. ColumnNames.FindAll(_names, ColumnNames.Asset)
                .Concat(ColumnNames.FindAll(_names.Take(_start + 2), ColumnNames.AssetFallback))
                .Where(column => column != time && !_values.HoldsUnits(column) && HoldsNames(column)),
        ];
        if (named.FindAll(column => !IsRowKey(column, time)) is [var first, ..] likely)
        {
            return likely.FirstOrDefault(column => !_values.Collides(column, time), first);
        }

        // The only named column numbers the rows. Any other that repeats, with one row for each time, is better.
        return named.Count == 0 ? -1 : Enumerable.Range(0, table.Width)
            .Where(column => column != time && column <= named[0] + 2 && IsRepeatingName(column, time))
            .FirstOrDefault(
                time >= 0 && _values.Rows >= 8 && (_values.Rises(-1, time) || _values.HoldsDates(time))
                    ? -1
                    : named[0]);
    }

    /// <summary>Rows that are sorted by time list their assets 1, 2, 3... too, but under one time.</summary>
    private bool IsRowKey(int column, int time) =>
        _values.CountsRows(column) && (time < 0 || _values.Distinct(time) > 1);

    private bool IsRepeatingName(int column, int time) => 2 * _values.Distinct(column) <= _values.Rows
        && !_values.HoldsFractions(column) && !_values.HoldsUnits(column) && !_values.Collides(column, time)
        && (_values.HoldsText(column) || _values.Distinct(column) > 1)
        && (_values.HoldsText(column) || _values.IsGrouped(column));

    /// <summary>
    /// False for a column of readings that is named like a machine, and for the row numbers of one asset's own file.
    /// </summary>
    private bool HoldsNames(int column) => _values.HoldsText(column)
        || (!_values.HoldsFractions(column) && !(oneAsset && data.Count > 1 && _values.Distinct(column) == data.Count));

    /// <summary>Without names, the asset is the first column and the time the second.</summary>
    private Table ByPosition(Table roles, bool isOneAsset)
    {
        var start = _start;
        var isKey = roles.Asset < 0 && roles.Time != start && IsRowKey(start, roles.Time < 0 ? start + 1 : roles.Time);
        if (isKey && roles.Time < 0 && table.Width > start + 3 && IsRepeatingName(start + 1, start + 2)
            && _values.IsEvenlySpaced(start + 1, start + 2) && !isOneAsset)
        {
            start++;
        }

        var isTimeFirst = IsDated(start) || (roles.Asset != start && (isOneAsset || roles.Asset >= 0));
        var time = roles.Time >= 0 ? roles.Time : Math.Min(isTimeFirst ? start : start + 1, table.Width - 1);
        var isNoAsset = isOneAsset || time == start || _values.HoldsUnits(start)
            || (isKey && start < _names.Count && ColumnNames.Is(_names[start], ColumnNames.RowKey) && roles.Time >= 0);
        return roles with { Time = time, Asset = roles.Asset >= 0 ? roles.Asset : isNoAsset ? -1 : start };
    }

    /// <summary>Checks a time column that has only its position, or a name such as T, in its favour.</summary>
    private Table CheckTime(Table roles)
    {
        var asset = roles.Asset;
        var time = roles.Time;
        var steps = _values.Steps(asset, time);
        var isRowKey = _values.CountsRows(time)
            && (_values.Distinct(asset) > 1
                || (time < _names.Count && ColumnNames.Is(_names[time], ColumnNames.RowKey)));
        var isOwnFile = oneAsset && asset < 0 && table.Header is not null;
        var runsOneWay = Math.Max(steps.Count(step => step > 0), steps.Count(step => step < 0)) >= 0.9 * steps.Length;
        var score = isRowKey ? 0 : TimeScore(asset, time);

        // A name such as "hours" whose values run one way gives way only to a name such as "time".
        var rivals = ColumnNames.FindAll(_names, ColumnNames.Time);
        if (isRowKey || !(roles.IsCertain && runsOneWay))
        {
            var all = Enumerable.Range(0, table.Width).ToList();
            rivals = rivals.Concat(all.Where(_values.HoldsDates))
                .Concat(ColumnNames.FindAll(_names, ColumnNames.TimeFallback))
                .Concat(all.Where(column => isRowKey && TimeScore(asset, column) == 2));
        }

        var better = rivals.Except([asset, time]).FirstOrDefault(column => TimeScore(asset, column) > score, -1);
        if (better >= 0)
        {
            return roles with
            {
                Time = better,
                IsCertain = table.Header is not null,
                Evidence = "its values are most like times",
            };
        }

        if (!isRowKey && (_values.IsEvenlySpaced(asset, time) || (roles.IsCertain && runsOneWay)))
        {
            return roles with { IsCertain = roles.IsCertain || (isOwnFile && NamesSensors()) };
        }

        var isAskedFor = TableDetector.IsAskedFor(context);
        if (isOwnFile && !isRowKey && !(isAskedFor && _values.Rises(asset, time)))
        {
            return roles with
            {
                Time = -1,
                IsCertain = roles.IsCertain || NamesSensors(),
                Evidence = "no column holds a time",
            };
        }

        var isReading = steps.Length >= 8 && !runsOneWay && _values.IsGrouped(asset) && _values.HoldsFractions(time);
        var hasNoAssets = asset >= 0 && _values.HoldsFractions(asset) && 2 * _values.Distinct(asset) > _values.Rows
            && context.Options.AssetColumn is null && _values.Rows >= 8;
        return !isReading && !hasNoAssets ? roles : roles with
        {
            Contradiction = (isReading
                ? $"has no column that is named like a time, and the values of {table.Describe(time)} rise and fall. "
                : $"has no column that is named like an asset, and {table.Describe(asset)} looks like readings. ") +
                $"Name the columns with {ReadKeys.AssetColumn} and {ReadKeys.TimeColumn}. If each row is one step, " +
                $"give {ReadKeys.TimeColumn} {Table.None}.",
        };
    }

    /// <summary>A point for rising within an asset, and one for even spacing. Dates that change get both.</summary>
    private int TimeScore(int asset, int column) => _values.HoldsDates(column)
        ? (_values.Changes(asset, column) ? 2 : 0)
        : (_values.Rises(asset, column) ? 1 : 0) + (_values.IsEvenlySpaced(asset, column) ? 1 : 0);

    /// <summary>
    /// True for a header such as temp,vib,flow, as opposed to the numbered columns of a camera's matrix.
    /// </summary>
    private bool NamesSensors() => context.Window.IsWhole && context.Training is null or { Channels: not null }
        && _names.Distinct().Count() == _names.Count
        && 2 * _names.Count(name => ColumnNames.Is(Labels.WithoutDigits(name), ColumnNames.Pixel)) <= _names.Count;

    /// <summary>A date and a time of day may stand side by side, as they do when blanks separate the cells.</summary>
    private Table WithTimeOfDay(Table roles)
    {
        var first = table.First;
        var time = roles.Time;
        var date = time > 0 && Dates.IsDateAndTime(first[time - 1], first[time]) ? time - 1 : time;
        return time < 0 ? roles : roles with
        {
            Asset = roles.Asset == date ? -1 : roles.Asset,
            Time = date,
            TimeOfDay = Dates.IsDateAndTime(first[date], first[date + 1]) ? date + 1 : -1,
            IsCertain = roles.IsCertain || IsDated(date),
        };
    }
}
