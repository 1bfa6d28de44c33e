using System.Text;

namespace GridCV.Formats.Hdf5;

/// <summary>Reads the little-endian fields of one HDF5 structure in order, and never past its end.</summary>
internal sealed class Hdf5Bytes(ReadOnlyMemory<byte> bytes, Hdf5File file)
{
    /// <summary>An address that is not set, or a length without limit. The file stores it as all ones.</summary>
    public const long Undefined = -1;

    public Hdf5File File => file;

    public int Position { get; private set; }

    public int Left => bytes.Length - Position;

    public ReadOnlySpan<byte> Rest => bytes.Span[Position..];

    /// <summary>A second reader of the same bytes, from their start.</summary>
    public Hdf5Bytes Restarted() => new(bytes, file);

    public ReadOnlyMemory<byte> Take(long count)
    {
        if (count < 0 || count > Left)
        {
            throw new InvalidDataException($"a structure has {Left} bytes left for a field of {count:N0}");
        }

        Position += (int)count;
        return bytes.Slice(Position - (int)count, (int)count);
    }

    public Hdf5Bytes Part(long count) => new(Take(count), file);

    public Hdf5Bytes Skip(long count)
    {
        Take(count);
        return this;
    }

    public int Byte() => (int)Number(1);

    public int Short() => (int)Number(2);

    public long Address() => NumberOrUndefined(file.AddressSize);

    public long Length() => NumberOrUndefined(file.LengthSize);

    /// <summary>An unsigned number of so many bytes.</summary>
    public long Number(int size) => NumberOrUndefined(size) switch
    {
        Undefined when size < sizeof(long) => (1L << (8 * size)) - 1,
        Undefined => throw new InvalidDataException("a number is impossibly large"),
        var number => number,
    };

    public long NumberOrUndefined(int size)
    {
        var field = Take(size).Span;
        if (size > 0 && !field.ContainsAnyExcept(byte.MaxValue))
        {
            return Undefined;
        }

        var number = 0L;
        for (var i = size - 1; i >= 0; i--)
        {
            number = number >> 54 == 0
                ? (number << 8) | field[i]
                : throw new InvalidDataException("a number is impossibly large");
        }

        return number;
    }

    public long[] Numbers(int count, int size) => [.. Enumerable.Range(0, count).Select(_ => Number(size))];

    public long[] NumbersOrUndefined(int count, int size) =>
        [.. Enumerable.Range(0, count).Select(_ => NumberOrUndefined(size))];

    /// <summary>Text in a field of so many bytes, up to the first zero.</summary>
    public string Text(long size)
    {
        var field = Take(size).Span;
        var end = field.IndexOf((byte)0);
        return Encoding.UTF8.GetString(end < 0 ? field : field[..end]);
    }

    /// <summary>Text that a zero ends.</summary>
    public string Text() => Text(Rest.IndexOf((byte)0) is >= 0 and var end ? end + 1 : Left);
}
