using System.Buffers.Binary;
using GridCV.Formats.Arrays;

namespace GridCV.Formats.Hdf5;

/// <summary>Undoes the two HDF5 filters that store each value in fewer bits than its type has.</summary>
internal static class BitPackingFilters
{
    /// <summary>The N-bit filter leaves out the bits that the dataset's type does not use.</summary>
    /// <returns>The length of the output.</returns>
    public static int UndoNBit(ReadOnlySpan<byte> input, Span<byte> output, long[] parameters)
    {
        if (parameters is [_, 1, ..])
        {
            return CopyWhole(input, output);
        }

        if (parameters is not [_, 0, var count, 1, >= 1 and <= 8 and var size, var order, var bits, var offset]
            || bits + offset > 8 * size || count * size > output.Length || count * bits > 8L * input.Length)
        {
            throw Impossible();
        }

        for (var i = 0; i < count; i++)
        {
            var value = PackedBits.At(input, i, (int)bits) << (int)offset;
            Write(value, output.Slice(i * (int)size, (int)size), bigEndian: order == 1);
        }

        return (int)(count * size);
    }

    /// <summary>
    /// The scale-offset filter stores each value's distance from the chunk's least, floats to so many decimal places.
    /// All ones stands for the fill value.
    /// </summary>
    /// <returns>The length of the output.</returns>
    public static int UndoScaleOffset(ReadOnlySpan<byte> input, Span<byte> output, long[] parameters)
    {
        const int HeaderSize = 21;
        if (parameters is not
                [_, var scale, var count, var kind, >= 1 and <= 8 and var size, _, var order, var hasFill, _, _, ..]
            || count * size > output.Length)
        {
            throw Impossible();
        }

        var isFloat = kind == 1;
        if (!isFloat && scale == 8 * size)
        {
            return CopyWhole(input, output);
        }

        var bits = input.Length >= HeaderSize ? BinaryPrimitives.ReadInt32LittleEndian(input) : -1;
        if (bits < 0 || bits > 8 * size || count * bits > 8L * (input.Length - HeaderSize))
        {
            throw Impossible();
        }

        var least = BinaryPrimitives.ReadUInt64LittleEndian(input[5..]);
        var fill = (ulong)parameters[8] | ((ulong)parameters[9] << 32);
        var power = Math.Pow(10, (int)scale);
        var packed = input[HeaderSize..];
        for (var i = 0; i < count; i++)
        {
            var target = output.Slice(i * (int)size, (int)size);
            if (bits == 8 * size)
            {
                // No bit could be saved, so the values are as they were in the writer's memory.
                packed.Slice(i * (int)size, (int)size).CopyTo(target);
                target[..(order == 1 ? target.Length : 0)].Reverse();
                continue;
            }

            var distance = PackedBits.At(packed, i, bits);
            var value = hasFill == 1 && distance == (1UL << bits) - 1 ? fill
                : !isFloat ? least + distance
                : size == sizeof(float)
                    ? BitConverter.SingleToUInt32Bits(
                        (distance / (float)power) + BitConverter.UInt32BitsToSingle((uint)least))
                : BitConverter.DoubleToUInt64Bits((distance / power) + BitConverter.UInt64BitsToDouble(least));
            Write(value, target, bigEndian: order == 1);
        }

        return (int)(count * size);
    }

    private static int CopyWhole(ReadOnlySpan<byte> input, Span<byte> output) =>
        input.TryCopyTo(output) ? input.Length : throw Impossible();

    private static void Write(ulong value, Span<byte> target, bool bigEndian)
    {
        for (var i = 0; i < target.Length; i++)
        {
            target[bigEndian ? target.Length - 1 - i : i] = (byte)(value >> (8 * i));
        }
    }

    private static InvalidDataException Impossible() => new("a chunk does not have the size that its filter states");
}
