using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;

namespace GridCV.Formats.Tables;

/// <summary>
/// Variables such as netCDF's temp(unit, time) and vib(unit, time) as a table, with a row for each asset and time. A
/// variable that also has a dimension of named sensors gives a column for each.
/// </summary>
internal sealed class DimensionTable
{
    /// <summary>The dimension of the assets, if there is one, and then that of the time or of the records.</summary>
    private readonly List<Dimension> _rows;
    private readonly List<(Variable Variable, List<Dimension> Dimensions)> _parts;
    private readonly ReadContext _context;

    private DimensionTable(List<Dimension> rows, List<(Variable, List<Dimension>)> parts, ReadContext context)
    {
        _rows = rows;
        _parts = parts;
        _context = context;
    }

    /// <summary>Null unless some of the variables have named dimensions that make them such a table.</summary>
    public static DimensionTable? Of(List<Variable> members, ReadContext context)
    {
        var all = members.Where(member => member is NumericArray || member.Cells is not null)
            .Select(member => (Variable: member, Dimensions: Dimension.Of(member, context))).ToList();
        var coordinates = all.SelectMany(one => one.Dimensions)
            .SelectMany(dimension => new[] { dimension.Name, dimension.Coordinate?.Name }).ToHashSet();
        var readings = all.FindAll(one => !coordinates.Contains(NameOf(one.Variable)) && IsTabular(one.Dimensions));
        if (readings is [])
        {
            return null;
        }

        var rows = readings.Select(one => one.Dimensions).Where(own => own.Exists(one => one.Role == Axis.Frames))
            .Select(own => own.Where(one => one.Role is not null).OrderBy(one => one.Role).ToList())
            .MaxBy(own => own.Count) ?? readings.MaxBy(one => one.Dimensions[0].Length).Dimensions;
        var parts = readings.FindAll(one => one.Dimensions.Exists(dimension => dimension.Name == rows[^1].Name)
            && one.Dimensions.Count(own => !rows.Exists(row => row.Name == own.Name)) is var others
            && others == one.Dimensions.Count(own => own.NamesSensors && own.Name != rows[^1].Name));
        var unread = readings.Except(parts).Where(one => one.Dimensions.Any(own => own.Role == Axis.Frames)).ToList();
        if (unread.Count > 0)
        {
            context.Notices.Add(
                $"{Words.Some(unread.Select(one => one.Variable.Name))}: left out, as on other dimensions than "
                + $"{Words.Some(rows.Select(row => row.Name))}.");
        }

        return rows[^1].Role == Axis.Frames || parts.Count > 1 ? new DimensionTable(rows, parts, context) : null;
    }

    public static string NameOf(Variable variable) => variable.Name.Split('/', '.')[^1];

    /// <summary>All cells of a vector or an array, in the file's order.</summary>
    public static Column CellsOf(Variable variable)
    {
        if (variable.Cells is { } read)
        {
            return read();
        }

        var values = ((NumericArray)variable).ReadAll();
        return Column.OfNumbers(NameOf(variable), values.Length, i => values[i]);
    }

    /// <summary>The header under which a coordinate of times keeps its unit.</summary>
    public static Column WithUnit(Column times) => TimeUnits.Lasting(times.Seconds) is { } unit
        ? times with { Name = $"{times.Name} ({Names.Of(unit)})" }
        : times;

    public IReadOnlyList<Column> Read()
    {
        var times = _rows[^1].Length;
        var assets = _rows.Count > 1 ? _rows[0].Length : 1;
        var count = (long)assets * times <= Limits.FrameValues ? assets * times : throw new UnsupportedFileException(
            $"it has a table past the limit of {Limits.FrameValues:N0} rows", Limits.SplitIt);
        var columns = _parts.SelectMany(part => ColumnsOf(part.Variable, part.Dimensions, count)).ToList();

        // Assets share one time axis, which is padded before an asset's first reading and after its last.
        var own = columns.FindAll(one => one.IsOwn).ConvertAll(one => one.Column);
        int[] kept = [.. Enumerable.Range(0, count)
            .Where(row => _rows.Count == 1 || own.Exists(column => column.Number(row) is not double.NaN))];
        var keys = _rows.Where(row => row.Role is not null || row.Coordinate?.Kind == ColumnKind.Text).Select(row =>
        {
            var key = row.Coordinate ?? Column.OfNumbers(row.Name, row.Length, i => i + 1);
            key = row.IsCalled(_context.Options.TimeColumn ?? "") ? key : WithUnit(key);
            return key.Gather(count, i => row.Role == Axis.Assets ? i / times : i % times);
        });
        return [.. keys.Concat(columns.Select(one => one.Column)).Select(one => one.Gather(kept.Length, i => kept[i]))];
    }

    /// <summary>True for readings over time, and for a vector along anything but the assets.</summary>
    public static bool IsTabular(List<Dimension> dimensions) => dimensions is [{ Role: null, Name: not "" }]
        || (dimensions.Exists(one => one.Role == Axis.Frames)
            && dimensions.DistinctBy(one => one.Name).Count() == dimensions.Count
            && dimensions.FindAll(one => one.Role is null) is [] or [{ NamesSensors: true }]);

    /// <summary>A variable's columns, and whether each has a value of its own in every row.</summary>
    private IEnumerable<(Column Column, bool IsOwn)> ColumnsOf(Variable variable, List<Dimension> dimensions, int count)
    {
        int StepOf(string? name) => dimensions.FindIndex(one => one.Name == name) is >= 0 and var axis
            ? dimensions.Skip(axis + 1).Aggregate(1, (step, later) => step * later.Length)
            : 0;

        var cells = CellsOf(variable);
        var times = _rows[^1].Length;
        var timeStep = StepOf(_rows[^1].Name);
        var assetStep = _rows.Count > 1 ? StepOf(_rows[0].Name) : 0;
        var sensors = dimensions.Find(one => !_rows.Exists(row => row.Name == one.Name));
        var sensorStep = StepOf(sensors?.Name);
        if (dimensions.Exists(one => _rows.Exists(row => row.Name == one.Name && row.Length != one.Length)))
        {
            throw new UnsupportedFileException(
                $"{variable.Name} does not have the length of its dimensions", "Write all variables to their end");
        }

        _context.CountValues(cells.Length);
        return Enumerable.Range(0, sensors?.Length ?? 1).Select(sensor =>
        {
            var column = cells.Gather(
                count, row => (row / times * assetStep) + (row % times * timeStep) + (sensor * sensorStep));
            var label = sensors?.Coordinate!.Text(sensor);
            var name = label is null ? cells.Name : _parts.Count == 1 ? label : $"{cells.Name}.{label}";
            return (column with { Name = name }, assetStep > 0);
        });
    }
}
