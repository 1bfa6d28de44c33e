using System.Globalization;
using GridCV.Formats.Files;

namespace GridCV.Formats.Hdf5;

/// <summary>The attributes of an HDF5 object. Only those that are asked for are decoded.</summary>
internal sealed class Hdf5Attributes
{
    private readonly Dictionary<string, Func<(Hdf5Type Type, Hdf5Space Space, Hdf5Bytes Values)>> _attributes = [];

    public Hdf5Attributes(Hdf5Object owner)
    {
        foreach (var message in owner.AllWithHeap(Hdf5Message.Attribute))
        {
            Add(message);
        }
    }

    public bool Has(string name) => _attributes.ContainsKey(name);

    /// <summary>Null unless there is such an attribute, and it is text.</summary>
    public string? Text(string name) => _attributes.GetValueOrDefault(name)?.Invoke() switch
    {
        (_, { IsNull: true } or { Lengths: [0] }, _) => null,
        ({ Class: Hdf5Class.String } type, _, var values) => values.Text(type.Size).Trim(),
        ({ Class: Hdf5Class.VariableLength }, _, var values) =>
            values.Number(4) == 0 ? "" : values.File.GlobalHeapObject(values).Text().Trim(),
        _ => null,
    };

    /// <summary>An attribute's numbers, or the one that its text spells. None if there is no such attribute.</summary>
    public double[] Numbers(string name)
    {
        if (_attributes.GetValueOrDefault(name)?.Invoke() is ({ Element: { } type }, { IsNull: false } space, var data))
        {
            return type.ToNumbers(data.Take(Limits.Count(space.Shape(type.Size), type.Size) * type.Size).Span);
        }

        return double.TryParse(Text(name), NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? [number]
            : [];
    }

    /// <summary>An attribute's elements, of any type. Null if there is no such attribute.</summary>
    public Hdf5Cells? Cells(string name)
    {
        var attribute = _attributes.GetValueOrDefault(name)?.Invoke();
        if (attribute is not ({ Size: > 0 } type, { IsNull: false } space, var data))
        {
            return null;
        }

        var count = Math.Min(Limits.Count(space.Shape(1), 1), int.MaxValue);
        var bytes = data.Take(count * type.Size).ToArray();
        return new Hdf5Cells(data.File, bytes, type, (int)count, (int)type.Size, 0);
    }

    /// <summary>The Python value that PyTables has pickled in an attribute; null if there is none.</summary>
    public object? Unpickle(string name) =>
        Cells(name) is { } cells ? Pickle.Read(new Hdf5Bytes(cells.Bytes, cells.File)) : null;

    private void Add(Hdf5Bytes message)
    {
        var version = message.Byte();
        var shared = message.Byte() * (version == 1 ? 0 : 1);
        var sizes = message.Numbers(3, size: 2);
        message.Skip(version == 3 ? 1 : 0);
        var parts = Array.ConvertAll(sizes, size => message.Part(version == 1 ? (size + 7) & ~7 : size));
        var values = message.Part(message.Left);
        Hdf5Bytes Described(int part, Hdf5Message kind) =>
            (shared & part) == 0 ? parts[part].Restarted() : Hdf5Object.Unshare(parts[part].Restarted(), kind);

        _attributes[parts[0].Text()] = () => (
            Hdf5Type.Read(Described(1, Hdf5Message.Datatype)),
            Hdf5Space.Read(Described(2, Hdf5Message.Dataspace)),
            values.Restarted());
    }
}
