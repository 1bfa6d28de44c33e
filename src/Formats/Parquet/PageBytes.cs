using System.Buffers.Binary;

namespace GridCV.Formats.Parquet;

/// <summary>Reads the bytes of a Parquet page in order, and never past their end. It decodes their integers.</summary>
internal sealed class PageBytes(byte[] bytes, int start, int end)
{
    public byte[] Array => bytes;

    public int Position { get; private set; } = start;

    public int Left => end - Position;

    public static InvalidDataException Garbled() => new("the values of a page cannot be decoded");

    /// <summary>The sign is in the lowest bit.</summary>
    public static long ZigZag(ulong number) => (long)(number >> 1) ^ -(long)(number & 1);

    /// <summary>Seven bits to a byte, the lowest first, until a byte lacks its top bit. Null if none does.</summary>
    public static ulong? Varint(Func<int> nextByte)
    {
        var number = 0UL;
        for (var shift = 0; shift < 64; shift += 7)
        {
            var next = nextByte();
            number |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return number;
            }
        }

        return null;
    }

    public ReadOnlySpan<byte> Take(long count)
    {
        Position += count >= 0 && count <= Left ? (int)count : throw Garbled();
        return bytes.AsSpan(Position - (int)count, (int)count);
    }

    public PageBytes Part(long count)
    {
        Take(count);
        return new PageBytes(bytes, Position - (int)count, Position);
    }

    public int Byte() => Take(1)[0];

    public int Int() => BinaryPrimitives.ReadInt32LittleEndian(Take(sizeof(int)));

    /// <summary>Numbers of so many bits each, packed from the lowest bit of each byte.</summary>
    public static void Unpack(ReadOnlySpan<byte> packed, int bits, Span<long> values)
    {
        if (bits > 64 || (long)values.Length * bits > 8L * packed.Length)
        {
            throw Garbled();
        }

        var mask = bits == 64 ? ulong.MaxValue : (1UL << bits) - 1;
        UInt128 waiting = 0;
        var count = 0;
        var next = 0;
        foreach (ref var value in values)
        {
            for (; count < bits; count += 8)
            {
                waiting |= (UInt128)packed[next++] << count;
            }

            value = (long)((ulong)waiting & mask);
            waiting >>= bits;
            count -= bits;
        }
    }

    /// <summary>The RLE encoding: runs of one number, and runs of packed numbers in groups of eight.</summary>
    public void ReadRuns(int bits, Span<long> values)
    {
        while (!values.IsEmpty)
        {
            var header = Unsigned();
            var length = header >> 1 <= int.MaxValue && bits <= 32 ? (long)(header >> 1) : throw Garbled();
            var isPacked = (header & 1) != 0;
            var run = values[..(int)Math.Min(values.Length, isPacked ? 8 * length : length)];
            if (isPacked)
            {
                // Some writers leave out the padding of the last group.
                Unpack(Take(Math.Min(length * bits, Left)), bits, run);
            }
            else if (Take((bits + 7) / 8) is var repeated && !run.IsEmpty)
            {
                Unpack(repeated, 8 * repeated.Length, run[..1]);
                run.Fill(run[0]);
            }

            values = values[run.Length..];
        }
    }

    /// <summary>
    /// DELTA_BINARY_PACKED: blocks of differences above the block's least, in miniblocks that each have their own
    /// number of bits. Sums wrap around, so the caller cuts those of a 32-bit column to size.
    /// </summary>
    public void ReadDeltas(Span<long> values)
    {
        var blockLength = Unsigned();
        var miniblocks = Unsigned();
        if (blockLength is 0 or > int.MaxValue || miniblocks == 0 || miniblocks > blockLength
            || blockLength % (8 * miniblocks) != 0 || Unsigned() != (ulong)values.Length)
        {
            throw Garbled();
        }

        var length = (int)(blockLength / miniblocks);
        var last = ZigZag(Unsigned());
        values[0] = last;
        values = values[1..];
        while (!values.IsEmpty)
        {
            var least = ZigZag(Unsigned());
            foreach (var bits in Take((long)miniblocks))
            {
                if (values.IsEmpty)
                {
                    break;
                }

                var run = values[..Math.Min(values.Length, length)];
                Unpack(Take(Math.Min((long)length * bits / 8, Left)), bits, run);
                foreach (ref var value in run)
                {
                    last += least + value;
                    value = last;
                }

                values = values[run.Length..];
            }
        }
    }

    private ulong Unsigned() => Varint(NextByte) ?? throw Garbled();

    private Func<int> NextByte => field ??= Byte;
}
