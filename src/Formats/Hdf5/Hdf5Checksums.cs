using System.Buffers.Binary;
using System.Numerics;

namespace GridCV.Formats.Hdf5;

/// <summary>The two checksums of the HDF5 format.</summary>
internal static class Hdf5Checksums
{
    private const int BlockSize = 12;

    private static ReadOnlySpan<byte> MixRotations => [4, 6, 8, 16, 19, 4];

    private static ReadOnlySpan<byte> FinalRotations => [14, 11, 25, 16, 4, 14, 24];

    /// <summary>Jenkins' lookup3 hash, which guards the file's structures.</summary>
    public static uint Lookup3(ReadOnlySpan<byte> bytes)
    {
        Span<uint> state = stackalloc uint[3];
        state.Fill(0xDEADBEEF + (uint)bytes.Length);
        if (bytes.IsEmpty)
        {
            return state[2];
        }

        for (; bytes.Length > BlockSize; bytes = bytes[BlockSize..])
        {
            Add(bytes, state);
            for (var round = 0; round < MixRotations.Length; round++)
            {
                ref var other = ref state[(round + 2) % 3];
                state[round % 3] = (state[round % 3] - other) ^ BitOperations.RotateLeft(other, MixRotations[round]);
                other += state[(round + 1) % 3];
            }
        }

        Span<byte> last = stackalloc byte[BlockSize];
        last.Clear();
        bytes.CopyTo(last);
        Add(last, state);
        for (var round = 0; round < FinalRotations.Length; round++)
        {
            var other = state[(round + 1) % 3];
            ref var target = ref state[(round + 2) % 3];
            target = (target ^ other) - BitOperations.RotateLeft(other, FinalRotations[round]);
        }

        return state[2];
    }

    /// <summary>True when a chunk has this Fletcher checksum over its big-endian words of 16 bits.</summary>
    public static bool HasFletcher32(ReadOnlySpan<byte> bytes, uint checksum)
    {
        const int Modulus = ushort.MaxValue;
        var sum = 0UL;
        var sumOfSums = 0UL;
        for (var i = 0; i < bytes.Length; i += 2)
        {
            sum += (ulong)((bytes[i] << 8) | (i + 1 < bytes.Length ? bytes[i + 1] : 0));
            sumOfSums += sum;
            if ((i & 0xFFFF) == 0)
            {
                sum %= Modulus;
                sumOfSums %= Modulus;
            }
        }

        return sum % Modulus == (checksum & 0xFFFF) % Modulus && sumOfSums % Modulus == (checksum >> 16) % Modulus;
    }

    private static void Add(ReadOnlySpan<byte> block, Span<uint> state)
    {
        for (var i = 0; i < state.Length; i++)
        {
            state[i] += BinaryPrimitives.ReadUInt32LittleEndian(block[(4 * i)..]);
        }
    }
}
