using GridCV.Formats.Arrays;

namespace GridCV.Formats.Hdf5;

/// <summary>The classes of HDF5 type that are told apart.</summary>
internal enum Hdf5Class
{
    Integer = 0,
    Float = 1,
    String = 3,
    Compound = 6,
    Reference = 7,
    Enumeration = 8,
    VariableLength = 9,
}

/// <summary>The type of the elements of an HDF5 dataset or attribute.</summary>
/// <param name="Class">The kind of element.</param>
/// <param name="Size">The bytes in an element.</param>
/// <param name="Element">How to convert it; null unless it is a number of a kind that is read.</param>
internal sealed record Hdf5Type(Hdf5Class Class, long Size, ElementType? Element)
{
    public static Hdf5Type Read(Hdf5Bytes message)
    {
        var kind = (Hdf5Class)(message.Byte() & 0xF);

        // The base type of an enumeration follows its first eight bytes.
        if (kind == Hdf5Class.Enumeration)
        {
            kind = (Hdf5Class)(message.Skip(7).Byte() & 0xF);
        }

        var flags = (int)message.Number(3);
        var size = message.Number(4);
        if (kind is not (Hdf5Class.Integer or Hdf5Class.Float) || size > sizeof(double))
        {
            return new Hdf5Type(kind, size, null);
        }

        var offset = message.Short();
        var precision = message.Short();
        if (precision == 0 || offset + precision > 8 * size)
        {
            throw new InvalidDataException($"a number of {size} bytes claims {precision} bits from bit {offset}");
        }

        var element = new ElementType(
            (flags & 8) == 0 ? ElementKind.Unsigned : ElementKind.Signed, (int)size, BigEndian: (flags & 1) != 0);
        var isWhole = precision == 8 * size && element.IsKnown;
        return new Hdf5Type(kind, size, kind switch
        {
            Hdf5Class.Integer => isWhole ? element : element with { Bits = (offset, precision) },
            _ when isWhole && IsIeee(flags, element.Size, message) => element with { Kind = ElementKind.Float },
            _ => null,
        });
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
