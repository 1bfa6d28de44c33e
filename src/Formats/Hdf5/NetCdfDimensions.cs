using GridCV.Formats.Arrays;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Hdf5;

/// <summary>
/// The dimensions and coordinates of a file's datasets. netCDF-4 stores a dimension as an HDF5 dimension scale: a
/// dataset of its name, which the others refer to. Ask for them only once all datasets have been added.
/// </summary>
internal sealed class NetCdfDimensions
{
    private readonly Dictionary<(Hdf5File, long), Entry> _datasets = [];
    private readonly Dictionary<string, Entry> _byPath = [];

    /// <summary>The variables that say that they name the assets.</summary>
    private readonly List<Entry> _names = [];

    /// <summary>The variable with its dimensions and, if it is a vector, its cells.</summary>
    public Variable Add(Hdf5Dataset dataset, Variable variable)
    {
        var entry = new Entry(dataset, variable);
        var attributes = dataset.Attributes;
        if (attributes.Has("DIMENSION_LIST") || entry.IsScale)
        {
            _datasets.TryAdd((dataset.Header.File, dataset.Header.Address), entry);
            _byPath.TryAdd(variable.Name, entry);
            _names.AddRange(entry.Role == Axis.Assets ? [entry] : []);
        }

        return variable with
        {
            Dimensions = entry.IsScale || attributes.Has("DIMENSION_LIST") || attributes.Has("DIMENSION_LABELS")
                ? () => entry.Dimensions ??= Of(entry)
                : null,
            Cells = entry.IsVector ? () => entry.Cells : null,
        };
    }

    private List<Entry?> ScalesOf(Entry entry)
    {
        var file = entry.Dataset.Header.File;
        var list = entry.Dataset.Attributes.Cells("DIMENSION_LIST");
        Entry? Attached(int axis) =>
            axis < list?.Count && list.Type.Class == Hdf5Class.VariableLength && list.InHeap(axis) is { Left: > 0 } own
                ? _datasets.GetValueOrDefault((file, own.Address()))
                : null;

        var lengths = entry.Dataset.Space.Lengths;
        return [.. lengths.Select((_, axis) => entry.IsScale && axis == 0 ? entry : Attached(axis))];
    }

    private List<Dimension> Of(Entry entry)
    {
        var attributes = entry.Dataset.Attributes;
        var labels = attributes.Cells("DIMENSION_LABELS")?.ToColumn("");
        var folder = entry.Variable.Name[..(entry.Variable.Name.LastIndexOf('/') + 1)];
        var others = (attributes.Text("coordinates") ?? "").Split(' ')
            .Select(name => _byPath.GetValueOrDefault(folder + name)).OfType<Entry>()
            .Concat(_names)
            .Where(other => other.IsVector).ToList();
        var shape = entry.Variable is NumericArray array ? array.Shape : [.. entry.Dataset.Space.Shape(1).Take(1)];
        var scales = ScalesOf(entry);
        return [.. shape.Select((length, axis) =>
        {
            var scale = scales.ElementAtOrDefault(axis);
            var label = axis < labels?.Length ? labels.Text(axis) : "";

            // Times and names may lie in another variable along the dimension, which the CF conventions call auxiliary.
            var coordinate = others.Where(other => scale is not null && ScalesOf(other)[0] == scale)
                .Prepend(scale is { IsVector: true } ? scale : null).OfType<Entry>()
                .Where(one => one == scale || one.Rank < 3).MinBy(one => one.Rank);

            // Along a dimension that grows, a variable may have been written less far than its coordinate.
            var cells = coordinate?.Cells is { } all && all.Length >= length ? all with { Length = length } : null;
            return new Dimension(label is "" ? scale?.Name ?? "" : label, length, cells)
            {
                Role = coordinate?.Role,
            };
        })];
    }

    private sealed class Entry(Hdf5Dataset dataset, Variable variable)
    {
        public Hdf5Dataset Dataset => dataset;

        public Variable Variable => variable;

        public string Name => variable.Name.Split('/')[^1];

        public List<Dimension>? Dimensions { get; set; }

        public bool IsScale => dataset.Attributes.Text("CLASS") == "DIMENSION_SCALE";

        /// <summary>True for a list of numbers or names. A dimension without a coordinate has none.</summary>
        public bool IsVector =>
            (variable is NumericArray { Shape: [_] }
                || (dataset.Type.IsText && dataset.Space.Lengths is [_])
                || (dataset.Type is { Class: Hdf5Class.String, Size: 1 } && dataset.Space.Lengths is [_, _]))
            && dataset.Attributes.Text("NAME")?.StartsWith("This is a netCDF dim", StringComparison.Ordinal) != true;

        public Axis? Role =>
            variable is NumericArray { IsDeclaredDates: true } || dataset.Attributes.Text("axis") == "T" ? Axis.Frames
            : dataset.Attributes.Has("cf_role") ? Axis.Assets
            : null;

        /// <summary>How well it serves as a coordinate, from 0 for the best.</summary>
        public int Rank => Role is not null ? (Role == Axis.Frames ? 0 : 1)
            : dataset.Type.IsText || ColumnNames.Is(Name, [.. ColumnNames.Time, .. ColumnNames.Asset]) ? 2
            : 3;

        public Column Cells => field ??= variable is NumericArray array
            ? NetCdfTimes.Decode(Name, array.ReadAll(), dataset.Attributes)
            : Hdf5Cells.Of(dataset).ToColumn(Name) ?? Column.OfText(Name, 0, _ => "");
    }
}
