using System.Reflection;
using PureHDF.VOL.Native;

namespace GridCV.Formats.Hdf5;

/// <summary>
/// PureHDF refuses big-endian datasets, and does not show their byte order. So the order is read from its internals and
/// set to little-endian there, and we swap the bytes ourselves. Should the internals change, such files are refused,
/// and a test fails.
/// </summary>
internal static class Hdf5ByteOrder
{
    public static bool TakeOverIfBigEndian(NativeDataset dataset)
    {
        var description = Property(dataset, "InternalDataType")?.GetValue(dataset) is { } type
            ? Property(type, "BitField")?.GetValue(type)
            : null;
        if (description is null || Property(description, "ByteOrder") is not { CanWrite: true } order
            || order.GetValue(description)?.ToString() != "BigEndian")
        {
            return false;
        }

        order.SetValue(description, Enum.Parse(order.PropertyType, "LittleEndian"));
        return true;
    }

    private static PropertyInfo? Property(object owner, string name) =>
        owner.GetType().GetProperty(name, BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic);
}
