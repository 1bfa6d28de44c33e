using System.Buffers.Binary;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using GridCV.Formats.Files;

namespace GridCV.Formats.Arrays;

internal enum ElementKind
{
    Signed,
    Unsigned,
    Float,
}

/// <summary>How a number is stored.</summary>
internal readonly record struct ElementType(ElementKind Kind, int Size, bool BigEndian)
{
    public bool IsKnown => Kind == ElementKind.Float ? Size is 2 or 4 or 8 or 12 or 16 : Size is 1 or 2 or 4 or 8;

    /// <summary>The bits that hold an integer, counted from the lowest. Null when it fills a usual size.</summary>
    public (int Offset, int Count)? Bits { get; init; }

    public double[] ToNumbers(ReadOnlySpan<byte> bytes)
    {
        var numbers = new double[bytes.Length / Size];
        Convert(bytes.ToArray(), numbers);
        return numbers;
    }

    /// <summary>Converts stored numbers to doubles. The bytes may be changed, and then no longer hold them.</summary>
    public void Convert(Span<byte> bytes, Span<double> destination)
    {
        if (Bits is var (offset, count))
        {
            Extract(bytes, destination, offset, count);
            return;
        }

        if (BigEndian == BitConverter.IsLittleEndian)
        {
            Swap(bytes);
        }

        switch (Kind, Size)
        {
            case (ElementKind.Float, 8): MemoryMarshal.Cast<byte, double>(bytes).CopyTo(destination); break;
            case (ElementKind.Float, 4): Widen<float>(bytes, destination); break;
            case (ElementKind.Float, 2): Widen<Half>(bytes, destination); break;
            case (ElementKind.Float, _): NarrowExtended(bytes, destination); break;
            case (ElementKind.Signed, 1): Widen<sbyte>(bytes, destination); break;
            case (ElementKind.Signed, 2): Widen<short>(bytes, destination); break;
            case (ElementKind.Signed, 4): Widen<int>(bytes, destination); break;
            case (ElementKind.Signed, _): Widen<long>(bytes, destination); break;
            case (_, 1): Widen<byte>(bytes, destination); break;
            case (_, 2): Widen<ushort>(bytes, destination); break;
            case (_, 4): Widen<uint>(bytes, destination); break;
            default: Widen<ulong>(bytes, destination); break;
        }
    }

    private static void Widen<T>(ReadOnlySpan<byte> bytes, Span<double> destination)
        where T : struct, INumberBase<T> =>
        TensorPrimitives.ConvertTruncating(MemoryMarshal.Cast<byte, T>(bytes), destination);

    /// <summary>
    /// NumPy's long double on x86: a 64-bit mantissa with an explicit leading bit, 15 bits of exponent, a sign,
    /// padding.
    /// </summary>
    private void NarrowExtended(ReadOnlySpan<byte> bytes, Span<double> destination)
    {
        for (var i = 0; i < bytes.Length / Size; i++)
        {
            var mantissa = BinaryPrimitives.ReadUInt64LittleEndian(bytes[(i * Size)..]);
            var top = BinaryPrimitives.ReadUInt16LittleEndian(bytes[((i * Size) + 8)..]);
            var exponent = top & 0x7FFF;
            if (exponent != 0 && mantissa >> 63 == 0)
            {
                throw new UnsupportedFileException(
                    "its long doubles are not those of an x86 machine", "Save them as float64");
            }

            var size = exponent == 0x7FFF
                ? (mantissa << 1 == 0 ? double.PositiveInfinity : double.NaN)
                : Math.ScaleB(mantissa, exponent - 16383 - 63);
            destination[i] = top >> 15 == 1 ? -size : size;
        }
    }

    private void Extract(ReadOnlySpan<byte> bytes, Span<double> destination, int offset, int count)
    {
        for (var i = 0; i < bytes.Length / Size; i++)
        {
            var word = 0UL;
            for (var place = 0; place < Size; place++)
            {
                word = (word << 8) | bytes[(i * Size) + (BigEndian ? place : Size - 1 - place)];
            }

            // Shifting up and down again drops the other bits, and extends the sign.
            word <<= 64 - offset - count;
            destination[i] = Kind == ElementKind.Signed ? (double)((long)word >> (64 - count)) : word >> (64 - count);
        }
    }

    private void Swap(Span<byte> bytes)
    {
        switch (Size)
        {
            case 1:
                break;
            case 2:
                BinaryPrimitives.ReverseEndianness(
                    MemoryMarshal.Cast<byte, short>(bytes), MemoryMarshal.Cast<byte, short>(bytes));
                break;
            case 4:
                BinaryPrimitives.ReverseEndianness(
                    MemoryMarshal.Cast<byte, int>(bytes), MemoryMarshal.Cast<byte, int>(bytes));
                break;
            case 8:
                BinaryPrimitives.ReverseEndianness(
                    MemoryMarshal.Cast<byte, long>(bytes), MemoryMarshal.Cast<byte, long>(bytes));
                break;
            default:
                for (var at = 0; at < bytes.Length; at += Size)
                {
                    bytes.Slice(at, Size).Reverse();
                }

                break;
        }
    }
}
