using System.Text;
using GridCV.Formats.Files;

namespace GridCV.Formats.Parquet;

/// <summary>
/// A structure in Thrift's compact protocol, in which Parquet describes its contents. Its fields go by their
/// identifiers in the format's definition, parquet.thrift. Reading one proves that its lengths and its depth are within
/// bounds.
/// </summary>
internal sealed class ThriftStruct
{
    /// <summary>Longer bytes are statistics or a writer's notes, and never a name.</summary>
    private const int MaxTextLength = 4096;

    /// <summary>A list gives its identifier to each of its items.</summary>
    private readonly List<(long Id, long Number, object? Value)> _fields = [];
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
            id = header >> 4 == 0 ? PageBytes.ZigZag(Unsigned()) : id + (header >> 4);

            // A field's type holds its value if it is true or false.
            var kind = (Kind)(header & 0xF);
            if (kind is Kind.True or Kind.False)
            {
                _fields.Add((id, kind == Kind.True ? 1 : 0, null));
            }
            else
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

    public static InvalidDataException Garbled() => new("its description of the table is garbled");

    /// <summary>The number in a field, with 1 for true and 0 for false. Null if there is no such field.</summary>
    public long? Number(int id) => IndexOf(id) is >= 0 and var at ? _fields[at].Number : null;

    public string? Text(int id) =>
        IndexOf(id) is >= 0 and var at && _fields[at].Value is byte[] bytes ? Encoding.UTF8.GetString(bytes) : null;

    public ThriftStruct? Struct(int id) => IndexOf(id) is >= 0 and var at ? _fields[at].Value as ThriftStruct : null;

    public List<ThriftStruct> Structs(int id) =>
        [.. _fields.Where(field => field.Id == id).Select(field => field.Value).OfType<ThriftStruct>()];

    private int IndexOf(int id) => _fields.FindIndex(field => field.Id == id);

    private void ReadValue(Kind kind, long id, int depth)
    {
        switch (depth <= Limits.Depth ? kind : throw Garbled())
        {
            case Kind.Short or Kind.Int or Kind.Long:
                _fields.Add((id, PageBytes.ZigZag(Unsigned()), null));
                break;
            case Kind.Struct:
                _fields.Add((id, 0, new ThriftStruct(_stream, _end, depth)));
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
                var bytes = new byte[Math.Min(length, MaxTextLength)];
                _stream.ReadExactly(bytes);
                _stream.Skip(length - bytes.Length);
                _fields.Add((id, 0, bytes));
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

    private ulong Unsigned() => PageBytes.Varint(NextByte) ?? throw Garbled();
}
