using GridCV.Formats.Arrays;
using GridCV.Formats.Files;
using GridCV.Formats.Matlab;
using GridCV.Formats.Messages;
using PureHDF;
using PureHDF.VOL.Native;

namespace GridCV.Formats.Hdf5;

/// <summary>
/// HDF5 files, and MAT v7.3, which is HDF5 with reversed axes, cells as references, and classes in attributes.
/// </summary>
internal sealed class Hdf5Reader
{
    private readonly ArrayFile _arrays;
    private readonly NativeFile _root;
    private readonly bool _matlab;
    private long _visited;

    private Hdf5Reader(ArrayFile arrays)
    {
        LzfFilter.Register();
        _arrays = arrays;
        _root = arrays.KeepOpen(H5File.Open(arrays.KeepOpen(arrays.File.Open())));
        _matlab = arrays.File.Format.IsMatlab;
    }

    public static List<Variable> Read(ArrayFile arrays) => InputFile.CallLibrary(() =>
    {
        var reader = new Hdf5Reader(arrays);

        // MATLAB keeps the contents of cells and objects in groups whose names start with #.
        return reader._root.Children().Where(child => !(reader._matlab && child.Name.StartsWith('#')))
            .Select(child => reader.Visit(child, child.Name, depth: 1)).ToList();
    });

    private static string? ClassOf(IH5Object item) =>
        item.AttributeExists("MATLAB_class") ? item.Attribute("MATLAB_class").Read<string>() : null;

    private static bool IsBareReferences(IH5Object item) =>
        item is NativeDataset { Type.Class: H5DataTypeClass.Reference } && ClassOf(item) is null;

    private Variable Visit(IH5Object item, string name, int depth)
    {
        _arrays.CountItem(depth);
        if (++_visited > _arrays.File.Length)
        {
            throw new InvalidDataException("its links and references lead to more items than it could hold");
        }

        return item switch
        {
            NativeDataset dataset => _matlab ? MatlabArray(dataset, name, depth) : Array(dataset, name),
            IH5Group group when _matlab => MatlabGroup(group, name, depth),
            IH5Group group => new VariableGroup(
                name,
                [.. group.Children().Select(child => (child.Name, Visit(child, $"{name}/{child.Name}", depth + 1)))]),
            _ => new OtherVariable(name, "a type or a broken link"),
        };
    }

    private Variable Array(NativeDataset dataset, string name)
    {
        var type = dataset.Type.Class == H5DataTypeClass.Enumerated ? dataset.Type.Enumeration.BaseType : dataset.Type;
        if (type.Class is not (H5DataTypeClass.FixedPoint or H5DataTypeClass.FloatingPoint)
            || dataset.Space.Type == H5DataspaceType.Null)
        {
            var complex = type.Class == H5DataTypeClass.Compound && _matlab;
            return new OtherVariable(name, complex ? MatlabVariables.Complex : "text or records, not plain numbers");
        }

        var kind = type.Class == H5DataTypeClass.FloatingPoint ? ElementKind.Float
            : type.FixedPoint.IsSigned ? ElementKind.Signed
            : ElementKind.Unsigned;
        var element = new ElementType(kind, type.Size, Hdf5ByteOrder.TakeOverIfBigEndian(dataset));
        if (!element.IsKnown || type.Size > sizeof(double))
        {
            return new OtherVariable(name, $"{8 * type.Size}-bit numbers. Save them as float64");
        }

        var shape = ShapeOf(dataset, type.Size);
        return new NumericArray(name, shape, ColumnMajor: _matlab, () => Hdf5Values.Open(dataset, element));
    }

    private Variable MatlabArray(NativeDataset dataset, string name, int depth) => ClassOf(dataset) switch
    {
        "char" => new OtherVariable(name, OtherVariable.Text),
        _ when dataset.AttributeExists("MATLAB_object_decode") => new OtherVariable(name, MatlabVariables.Object),

        // An empty array is stored as its shape.
        _ when dataset.AttributeExists("MATLAB_empty") => MatlabVariables.Empty(name),
        _ when dataset.Type.Class == H5DataTypeClass.Reference =>
            new CellArray(
                name, ShapeOf(dataset, 8),
                [.. Targets(dataset).Select((target, i) => Visit(_root.Get(target), $"{name}{{{i + 1}}}", depth + 1))]),
        _ => Array(dataset, name),
    };

    private Variable MatlabGroup(IH5Group group, string name, int depth)
    {
        if (group.AttributeExists("MATLAB_sparse") || ClassOf(group) is not (null or "struct"))
        {
            return new OtherVariable(
                name, group.AttributeExists("MATLAB_sparse") ? MatlabVariables.Sparse : MatlabVariables.Object);
        }

        // In an array of structs, each field is an array of references that has no class of its own.
        var fields = group.Children().ToList();
        List<string> names = [.. fields.Select(field => field.Name)];
        if (fields is not [NativeDataset first, ..] || !fields.TrueForAll(IsBareReferences))
        {
            return MatlabVariables.Structs(
                name, [1, 1], names, (_, field, valueName) => Visit(fields[field], valueName, depth + 1));
        }

        var targets = fields.ConvertAll(field => Targets((NativeDataset)field));
        return MatlabVariables.Structs(
            name,
            ShapeOf(first, 8),
            names,
            (i, field, valueName) => Visit(_root.Get(targets[field][i]), valueName, depth + 1));
    }

    private NativeObjectReference1[] Targets(NativeDataset dataset) =>
        Limits.Count(ShapeOf(dataset, 8), 8) <= Limits.Items
            ? dataset.Read<NativeObjectReference1[]>()
            : throw new InvalidDataException($"a cell array is past the limit of {Limits.Items:N0} items");

    /// <summary>The shape as its writer shows it, provided that the file could hold so much.</summary>
    private int[] ShapeOf(NativeDataset dataset, int valueBytes)
    {
        int[] shape = [.. dataset.Space.Dimensions.Select(length => (int)Math.Min(length, int.MaxValue))];
        var room = dataset.Layout.Class is H5DataLayoutClass.Contiguous or H5DataLayoutClass.Compact
            ? _arrays.File.Length
            : Limits.Unpacked(_arrays.File.Length);
        if (shape.Contains(int.MaxValue) || Limits.Count(shape, valueBytes) * valueBytes > room)
        {
            throw new InvalidDataException(
                $"{dataset.Name} claims to be {Words.Shape(shape)}, more than the file can hold");
        }

        return _matlab ? [.. shape.Reverse()] : shape;
    }
}
