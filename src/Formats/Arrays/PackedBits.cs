namespace GridCV.Formats.Arrays;

/// <summary>Samples that do not fill whole bytes, as in masks and in the 12- and 14-bit output of cameras.</summary>
internal static class PackedBits
{
    /// <summary>The sample at this position, of up to 64 bits, the highest bit first.</summary>
    public static ulong At(ReadOnlySpan<byte> bytes, int index, int bits)
    {
        var value = 0UL;
        var position = (long)index * bits;
        while (bits > 0)
        {
            var available = 8 - (int)(position & 7);
            var taken = Math.Min(bits, available);
            value =
                (value << taken) | (uint)((bytes[(int)(position >> 3)] >> (available - taken)) & ((1 << taken) - 1));
            position += taken;
            bits -= taken;
        }

        return value;
    }
}
