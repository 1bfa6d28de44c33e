using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Matlab;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Hdf5;

/// <summary>
/// HDF5 files, and MAT v7.3, which is HDF5 with reversed axes, cells as references, and classes in attributes.
/// </summary>
internal sealed class Hdf5Reader
{
    private readonly ArrayFile _arrays;
    private readonly ReadContext _context;
    private readonly Hdf5Links _links;
    private readonly bool _matlab;
    private readonly NetCdfDimensions _dimensions = new();

    /// <summary>The groups on the way to the current object. A link may lead back to one of them.</summary>
    private readonly HashSet<(Hdf5File File, long Address)> _ancestors = [];
    private readonly Dictionary<Hdf5File, long> _visits = [];

    private Hdf5Reader(ArrayFile arrays, ReadContext context)
    {
        _arrays = arrays;
        _context = context;
        _links = new Hdf5Links(arrays, context);
        _matlab = arrays.File.Format.IsMatlab;
    }

    public static List<Variable> Read(ArrayFile arrays, ReadContext context)
    {
        var reader = new Hdf5Reader(arrays, context);
        var root = reader._links.RootOf(arrays.File);
        reader._ancestors.Add((root.File, root.Address));

        // MATLAB keeps the contents of cells and objects in groups whose names start with #.
        return [.. reader._links.MembersOf(root).Where(member => !(reader._matlab && member.Name.StartsWith('#')))
            .Select(member => reader.Visit(member.Target, member.Name, depth: 1))];
    }

    private static string? ClassOf(Hdf5Attributes attributes) => attributes.Text("MATLAB_class");

    private Variable Visit(Hdf5Object? item, string name, int depth)
    {
        _arrays.CountItem(depth);
        if (item is null)
        {
            return new OtherVariable(
                name, "a link that leads nowhere, or out of this folder. Put the file that it names beside this one");
        }

        _visits[item.File] = _visits.GetValueOrDefault(item.File) + 1;
        if (_visits[item.File] > item.File.Input.Length)
        {
            throw new InvalidDataException("its links and references lead to more items than it could hold");
        }

        if (item.IsDataset)
        {
            return Dataset(new Hdf5Dataset(item, _links), name, depth);
        }

        if (!item.IsGroup || !_ancestors.Add((item.File, item.Address)))
        {
            return new OtherVariable(name, "a type, or a link to a group that holds it");
        }

        var group = _matlab ? MatlabGroup(item, name, depth) : Group(item, name, depth);
        _ancestors.Remove((item.File, item.Address));
        return group;
    }

    private VariableGroup Group(Hdf5Object group, string name, int depth) => new(
        name,
        _links.MembersOf(group)
            .ConvertAll(member => (member.Name, Visit(member.Target, $"{name}/{member.Name}", depth + 1))))
    {
        Table = PandasTable.In(group, _links),
    };

    /// <summary>An array that is past a limit is refused only if it is wanted.</summary>
    private Variable Dataset(Hdf5Dataset dataset, string name, int depth)
    {
        try
        {
            if (dataset.Element is { } type)
            {
                dataset.Shape(type.Size);
            }
        }
        catch (UnsupportedFileException fault)
        {
            return new OtherVariable(name, $"too much: {fault.Message.TrimEnd('.')}")
            {
                Rank = dataset.Space.Lengths.Count(length => length > 1),
            };
        }

        return _matlab ? MatlabArray(dataset, name, depth) : _dimensions.Add(dataset, Array(dataset, name));
    }

    private OtherVariable Records(Hdf5Dataset dataset, string name)
    {
        void LeaveOut(string field) => _context.Notices.Add(
            _arrays.File, $"the column {Words.Quote(field)} is left out: its cells are not single values.");

        return new OtherVariable(name, "a table. It can be the data; save lives as CSV, or as an array of numbers")
        {
            Table = () => Hdf5Cells.Of(dataset).Columns(LeaveOut),
        };
    }

    private Variable Array(Hdf5Dataset dataset, string name)
    {
        // h5py stores a complex number as a record of r and i.
        if (!_matlab && dataset.Space.Lengths is [_]
            && dataset.Type.Members is [_, ..] and not [("r", _, _), ("i", _, _)])
        {
            return Records(dataset, name);
        }

        if (dataset.Element is not { } type)
        {
            return new OtherVariable(name, dataset.Type.Class switch
            {
                Hdf5Class.Compound when _matlab => MatlabVariables.Complex,
                Hdf5Class.Integer or Hdf5Class.Float when !dataset.Space.IsNull =>
                    $"unusual numbers of {8 * dataset.Type.Size} bits. Save them as float64",
                _ => "text or records, not plain numbers. Save the readings as an array of numbers",
            });
        }

        var array = new NumericArray(name, ShapeOf(dataset, type.Size), ColumnMajor: _matlab, () => dataset.Open(type))
        {
            RandomAccess = dataset.IsInOnePiece,
            IsDeclaredDates = dataset.Attributes.Text("units")?.Contains(" since ", StringComparison.Ordinal) == true
                || name.EndsWith("time_bnds", StringComparison.Ordinal)
                || name.EndsWith("time_bounds", StringComparison.Ordinal),
        };
        return _matlab ? array : dataset.Coding(type).ApplyTo(array, _arrays.File, _context);
    }

    private Variable MatlabArray(Hdf5Dataset dataset, string name, int depth) => ClassOf(dataset.Attributes) switch
    {
        "char" => new OtherVariable(name, OtherVariable.Text),
        _ when dataset.Attributes.Has("MATLAB_object_decode") => new OtherVariable(name, MatlabVariables.Object),

        // An empty array is stored as its shape.
        _ when dataset.Attributes.Has("MATLAB_empty") => MatlabVariables.Empty(name),
        _ when dataset.Type.Class == Hdf5Class.Reference => new CellArray(
            name,
            ShapeOf(dataset, 1),
            [.. Targets(dataset).Select((target, i) => Visit(target(), $"{name}{{{i + 1}}}", depth + 1))]),
        _ => Array(dataset, name),
    };

    private Variable MatlabGroup(Hdf5Object group, string name, int depth)
    {
        var attributes = new Hdf5Attributes(group);
        if (attributes.Has("MATLAB_sparse") || ClassOf(attributes) is not (null or "struct"))
        {
            return new OtherVariable(
                name, attributes.Has("MATLAB_sparse") ? MatlabVariables.Sparse : MatlabVariables.Object);
        }

        // In an array of structs, each field is an array of references that has no class of its own.
        var fields = _links.MembersOf(group);
        var names = fields.ConvertAll(field => field.Name);
        var references = fields.Where(field => field.Target is { IsDataset: true })
            .Select(field => new Hdf5Dataset(field.Target!, _links))
            .Where(field => field.Type.Class == Hdf5Class.Reference && ClassOf(field.Attributes) is null).ToList();
        if (references.Count == 0 || references.Count < fields.Count)
        {
            return MatlabVariables.Structs(
                name, [1, 1], names, (_, field, valueName) => Visit(fields[field].Target, valueName, depth + 1));
        }

        var targets = references.ConvertAll(Targets);
        return targets.TrueForAll(field => field.Length == targets[0].Length)
            ? MatlabVariables.Structs(
                name,
                ShapeOf(references[0], 1),
                names,
                (i, field, valueName) => Visit(targets[field][i](), valueName, depth + 1))
            : throw new InvalidDataException($"the fields of {name} are not of one length");
    }

    /// <summary>The objects that an array of references names. A reference is an address.</summary>
    private static Func<Hdf5Object>[] Targets(Hdf5Dataset dataset)
    {
        var file = dataset.Header.File;
        var shape = dataset.Space.Shape(sizeof(long));
        if (dataset.Type.Size != sizeof(long) || Limits.Count(shape, 1) > Math.Min(Limits.Items, file.Input.Length))
        {
            throw new InvalidDataException($"it claims a cell array of {Words.Shape(shape)}");
        }

        var type = new ElementType(ElementKind.Unsigned, sizeof(long), BigEndian: false);
        var addresses = new NumericArray("", shape, ColumnMajor: true, () => dataset.Open(type)).ReadAll();
        return [.. addresses.Select(address => (Func<Hdf5Object>)(() => new Hdf5Object(file, (long)address)))];
    }

    /// <summary>The shape as its writer shows it.</summary>
    private int[] ShapeOf(Hdf5Dataset dataset, int valueBytes) =>
        _matlab ? [.. dataset.Shape(valueBytes).Reverse()] : dataset.Shape(valueBytes);
}
