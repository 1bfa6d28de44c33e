namespace GridCV.Formats.Images;

/// <summary>Samples that do not fill whole bytes, as in masks and in the 12- and 14-bit output of cameras.</summary>
internal static class PackedBits
{
    /// <summary>The sample at this position, of up to 16 bits, the highest bit first.</summary>
    public static int At(ReadOnlySpan<byte> bytes, int index, int bits)
    {
        var value = 0;
        var first = (long)index * bits;
        for (var bit = first; bit < first + bits; bit++)
        {
            value = (value << 1) | ((bytes[(int)(bit >> 3)] >> (7 - (int)(bit & 7))) & 1);
        }

        return value;
    }
}
