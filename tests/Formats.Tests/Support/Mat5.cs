using System.IO.Compression;

namespace GridCV.Formats.Tests;

/// <summary>Builds MAT files that no writer would: ones that lie about their size, or nest without end.</summary>
internal static class Mat5
{
    public static byte[] File(byte[] element) =>
        [.. "MATLAB 5.0 MAT-file"u8, .. new byte[105], 0, 1, .. "IM"u8, .. element];

    public static byte[] Element(int type, byte[] body, int? claimedLength = null) =>
        [.. Integers(type, claimedLength ?? body.Length), .. body, .. new byte[type == 15 ? 0 : -body.Length & 7]];

    /// <summary>An array named x, of class 1 for cells or 6 for doubles.</summary>
    public static byte[] Array(int arrayClass, int[] shape, byte[] contents, int? claimedLength = null) => Element(
        14,
        [
            .. Element(6, Integers(arrayClass, 0)),
            .. Element(5, Integers(shape)),
            .. Element(1, [(byte)'x']),
            .. contents,
        ],
        claimedLength);

    public static byte[] Compressed(byte[] element)
    {
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionMode.Compress))
        {
            zlib.Write(element);
        }

        return Element(15, packed.ToArray());
    }

    private static byte[] Integers(params int[] values) => [.. values.SelectMany(BitConverter.GetBytes)];
}
