using GridCV.Formats.Files;

namespace GridCV.Formats.Parquet;

/// <summary>
/// A structure in Thrift's compact protocol, in which Parquet describes its contents. Only whole numbers and nested
/// structures are kept. Reading one proves that its lengths and its depth are within bounds.
/// </summary>
internal sealed class ThriftStruct
{
    private readonly Dictionary<long, long> _numbers = [];
    private readonly Dictionary<long, ThriftStruct> _structs = [];
    private readonly Stream _stream;
    private readonly long _end;

    /// <summary>Reads the structure that the stream stands at, which must end by this position.</summary>
    public ThriftStruct(Stream stream, long end, int depth = 0)
    {
        _stream = stream;
        _end = end;
        var id = 0L;
        while (NextByte() is var header and not 0)
        {
            id = header >> 4 == 0 ? Signed() : id + (header >> 4);

            // A field's type holds its value if it is true or false.
            if ((Kind)(header & 0xF) is not (Kind.True or Kind.False) and var kind)
            {
                ReadValue(kind, id, depth + 1);
            }
        }
    }

    private enum Kind
    {
        True = 1,
        False,
        Byte,
        Short,
        Int,
        Long,
        Double,
        Binary,
        List,
        Struct = 12,
    }

    /// <summary>The number in the field with this identifier; 0 if there is none.</summary>
    public long Number(int id) => _numbers.GetValueOrDefault(id);

    public ThriftStruct? Struct(int id) => _structs.GetValueOrDefault(id);

    private static InvalidDataException Garbled() => new("its description of the table is garbled");

    private void ReadValue(Kind kind, long id, int depth)
    {
        switch (depth <= Limits.Depth ? kind : throw Garbled())
        {
            case Kind.Short or Kind.Int or Kind.Long:
                _numbers[id] = Signed();
                break;
            case Kind.Struct:
                _structs[id] = new ThriftStruct(_stream, _end, depth);
                break;
            case Kind.List:
                var header = NextByte();
                for (var count = header >> 4 == 0xF ? Length() : header >> 4; count > 0; count--)
                {
                    ReadValue((Kind)(header & 0xF), id, depth + 1);
                }

                break;
            case Kind.True or Kind.False or Kind.Byte:
                NextByte();
                break;
            case Kind.Double or Kind.Binary:
                var length = kind == Kind.Double ? sizeof(double) : Length();
                _stream.Position += length;
                break;
            default:
                throw Garbled();
        }
    }

    private int NextByte() =>
        _stream.Position < _end && _stream.ReadByte() is >= 0 and var next ? next : throw Garbled();

    private long Length() => Unsigned() is var length && length <= (ulong)Math.Max(0, _end - _stream.Position)
        ? (long)length
        : throw Garbled();

    /// <summary>The sign is in the lowest bit.</summary>
    private long Signed()
    {
        var number = Unsigned();
        return (long)(number >> 1) ^ -(long)(number & 1);
    }

    /// <summary>Seven bits to a byte, the lowest first. A byte's top bit says that another follows.</summary>
    private ulong Unsigned()
    {
        var number = 0UL;
        for (var shift = 0; shift < 64; shift += 7)
        {
            var next = NextByte();
            number |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return number;
            }
        }

        throw Garbled();
    }
}
