using GridCV.Formats.Files;

namespace GridCV.Formats.Hdf5;

/// <summary>The shape of an HDF5 dataset or attribute.</summary>
/// <param name="Lengths">The length of each axis; none for a single value.</param>
/// <param name="MaxLengths">How far each may grow; <see cref="Hdf5Bytes.Undefined"/> for no limit.</param>
/// <param name="IsNull">True for an object that has a type but no values.</param>
internal sealed record Hdf5Space(long[] Lengths, long[] MaxLengths, bool IsNull)
{
    public static Hdf5Space Read(Hdf5Bytes message)
    {
        var version = message.Byte();
        if (version > 2)
        {
            throw Hdf5File.LaterVersion("description of a shape", version);
        }

        var size = message.File.LengthSize;
        var rank = message.Byte();
        var hasMaxLengths = (message.Byte() & 1) != 0;
        var isNull = message.Byte() == 2 && version == 2;
        var lengths = message.Skip(version == 2 ? 0 : 4).NumbersOrUndefined(rank, size);
        var maxLengths = hasMaxLengths ? message.NumbersOrUndefined(rank, size) : lengths;
        return lengths.Zip(maxLengths).All(axis => axis.First >= 0 && (ulong)axis.First <= (ulong)axis.Second)
            ? new Hdf5Space(lengths, maxLengths, isNull)
            : throw new InvalidDataException("an array is longer than its own maximum");
    }

    /// <summary>The lengths, provided that they are within the limits for values of this size.</summary>
    public int[] Shape(int valueBytes)
    {
        if (Lengths.Any(length => length > int.MaxValue))
        {
            throw new UnsupportedFileException(
                $"it has an axis of {Lengths.Max():N0}, past the limit of {int.MaxValue:N0}", Limits.SplitIt);
        }

        int[] shape = [.. Lengths.Select(length => (int)length)];
        Limits.Count(shape, valueBytes);
        return shape;
    }
}
