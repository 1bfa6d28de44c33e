using System.Numerics;
using GridCV.Formats.Arrays;
using GridCV.Formats.Files;

namespace GridCV.Formats.Hdf5;

/// <summary>The classes of HDF5 type, with their numbers in the format.</summary>
internal enum Hdf5Class
{
    Integer,
    Float,
    Time,
    String,
    BitField,
    Opaque,
    Compound,
    Reference,
    Enumeration,
    VariableLength,
    Array,
    Complex,
}

/// <summary>The type of the elements of an HDF5 dataset or attribute.</summary>
/// <param name="Class">The kind of element. An enumeration counts as an integer.</param>
/// <param name="Size">The bytes in an element.</param>
/// <param name="Element">How to convert it; null unless it is a number of a kind that is read.</param>
internal sealed record Hdf5Type(Hdf5Class Class, long Size, ElementType? Element = null)
{
    /// <summary>The fields of a compound type, each with the position of its first byte.</summary>
    public IReadOnlyList<(string Name, int Offset, Hdf5Type Type)> Members { get; init; } = [];

    /// <summary>The type of the items of an array type.</summary>
    public Hdf5Type? Item { get; init; }

    /// <summary>The shape of an array type.</summary>
    public int[] Lengths { get; init; } = [];

    /// <summary>True for text of a fixed or a variable length.</summary>
    public bool IsText { get; init; }

    /// <summary>Reads a type, and leaves the message at its end.</summary>
    public static Hdf5Type Read(Hdf5Bytes message, int depth = 0)
    {
        var (version, number) = Math.DivRem(message.Byte(), 16);
        var kind = (Hdf5Class)number;
        var flags = (int)message.Number(3);
        var type = new Hdf5Type(kind, message.Number(4));
        Hdf5Type Inner() => depth < Limits.Depth
            ? Read(message, depth + 1)
            : throw new InvalidDataException("its types nest without end");

        switch (kind)
        {
            case Hdf5Class.Integer or Hdf5Class.Float or Hdf5Class.BitField:
                return type with { Element = NumberOf(type, flags, message.Part(kind == Hdf5Class.Float ? 12 : 4)) };
            case Hdf5Class.Enumeration:
                var integer = Inner();
                for (var names = flags & 0xFFFF; names > 0; names--)
                {
                    ReadName(message, version);
                }

                message.Skip((flags & 0xFFFF) * integer.Size);
                return integer;
            case Hdf5Class.Compound:
                var members = Enumerable.Range(0, flags & 0xFFFF);
                return type with { Members = [.. members.Select(_ => ReadMember(message, version, type.Size, Inner))] };
            case Hdf5Class.Array:
                var rank = message.Byte();
                var lengths = message.Skip(version < 3 ? 3 : 0).Numbers(rank, 4);
                message.Skip(version < 3 ? 4 * rank : 0);
                var array = ArrayOf(Inner(), lengths);
                return array.Size == type.Size ? array : throw Inconsistent();
            case Hdf5Class.VariableLength or Hdf5Class.Complex:
                Inner();
                return type with { IsText = kind == Hdf5Class.VariableLength && (flags & 0xF) == 1 };
            default:
                message.Skip(kind switch { Hdf5Class.Time => 2, Hdf5Class.Opaque => flags & 0xFF, _ => 0 });
                return type with { IsText = kind == Hdf5Class.String };
        }
    }

    private static InvalidDataException Inconsistent() => new("the parts of a type do not fit its size");

    private static Hdf5Type ArrayOf(Hdf5Type item, long[] lengths)
    {
        var size = lengths.Aggregate((double)item.Size, (bytes, length) => bytes * length);
        return size is > 0 and <= int.MaxValue
            ? new Hdf5Type(Hdf5Class.Array, (long)size)
            {
                Item = item.Item ?? item,
                Lengths = [.. lengths.Select(length => (int)length), .. item.Lengths],
            }
            : throw Inconsistent();
    }

    /// <summary>Before version 3, a name is padded to a multiple of eight bytes.</summary>
    private static string ReadName(Hdf5Bytes message, int version)
    {
        var start = message.Position;
        var name = message.Text();
        message.Skip(version < 3 ? (start - message.Position) & 7 : 0);
        return name;
    }

    private static (string, int, Hdf5Type) ReadMember(Hdf5Bytes message, int version, long size, Func<Hdf5Type> inner)
    {
        var name = ReadName(message, version);
        var offset = message.Number(version < 3 ? 4 : (BitOperations.Log2((ulong)size) / 8) + 1);

        // Version 1 has no array types, but room for four lengths in each member.
        var rank = version == 1 ? message.Byte() : 0;
        long[] lengths = version == 1 ? [.. message.Skip(11).Numbers(4, 4).Take(rank)] : [];
        var type = lengths is [] ? inner() : ArrayOf(inner(), lengths);
        return offset + type.Size <= Math.Min(size, int.MaxValue) ? (name, (int)offset, type) : throw Inconsistent();
    }

    private static ElementType? NumberOf(Hdf5Type type, int flags, Hdf5Bytes fields)
    {
        if (type.Size > sizeof(double))
        {
            return null;
        }

        var offset = fields.Short();
        var precision = fields.Short();
        if (precision == 0 || offset + precision > 8 * type.Size)
        {
            throw new InvalidDataException($"a number of {type.Size} bytes claims {precision} bits from bit {offset}");
        }

        var element = new ElementType(
            (flags & 8) == 0 ? ElementKind.Unsigned : ElementKind.Signed, (int)type.Size, BigEndian: (flags & 1) != 0);
        var isWhole = precision == 8 * type.Size && element.IsKnown;
        return type.Class switch
        {
            not Hdf5Class.Float => isWhole ? element : element with { Bits = (offset, precision) },
            _ when isWhole && IsIeee(flags, element.Size, fields) => element with { Kind = ElementKind.Float },
            _ => null,
        };
    }

    /// <summary>True when a float's sign, exponent and mantissa lie where IEEE 754 puts them.</summary>
    private static bool IsIeee(int flags, int size, Hdf5Bytes fields)
    {
        const int VaxOrder = 0x40;
        var exponentBits = size switch { 2 => 5, 4 => 8, _ => 11 };
        var signBit = (8 * size) - 1;
        return size > 1 && (flags & VaxOrder) == 0 && ((flags >> 8) & 0xFF) == signBit
            && fields.Byte() == signBit - exponentBits && fields.Byte() == exponentBits
            && fields.Byte() == 0 && fields.Byte() == signBit - exponentBits
            && fields.Number(4) == (1 << (exponentBits - 1)) - 1;
    }
}
