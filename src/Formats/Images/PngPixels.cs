using System.IO.Compression;
using System.Runtime.InteropServices;
using GridCV.Formats.Arrays;
using GridCV.Formats.Options;

namespace GridCV.Formats.Images;

/// <summary>
/// Decodes a PNG image's rows: inflating, undoing each row's filter, unpacking samples and undoing the interlacing.
/// </summary>
/// <param name="Size">The image's size.</param>
/// <param name="Depth">The bits in a sample.</param>
/// <param name="ColourType">0 grey, 2 colour, 3 palette, 4 grey with opacity, 6 colour with opacity.</param>
/// <param name="Interlaced">True when the pixels come in the seven passes of Adam7.</param>
internal sealed record PngPixels(FrameSize Size, int Depth, int ColourType, bool Interlaced)
{
    private static readonly (int Top, int Left, int Down, int Across)[] Adam7 =
        [(0, 0, 8, 8), (0, 4, 8, 8), (4, 0, 8, 4), (0, 2, 4, 4), (2, 0, 4, 2), (0, 1, 2, 2), (1, 0, 2, 1)];

    /// <summary>Red, green and blue for each index.</summary>
    public byte[] Palette { get; init; } = [];

    public bool IsColour =>
        ColourType is 2 or 6 || (ColourType == 3 && Palette.Chunk(3).Any(colour => colour.Distinct().Count() > 1));

    public long StoredBytes => (long)Size.Length * Samples * Depth / 8;

    private int Samples => ColourType switch { 2 => 3, 4 => 2, 6 => 4, _ => 1 };

    /// <summary>The samples as 16-bit numbers: one to a pixel, or three for colour.</summary>
    public byte[] Decode(Stream compressed)
    {
        var kept = IsColour ? 3 : 1;
        var result = new byte[Size.Length * kept * sizeof(ushort)];
        var samples = MemoryMarshal.Cast<byte, ushort>(result.AsSpan());
        using var source = new BufferedStream(new ZLibStream(compressed, CompressionMode.Decompress, leaveOpen: true));
        foreach (var (top, left, down, across) in Interlaced ? Adam7 : [(0, 0, 1, 1)])
        {
            var width = (Size.Columns - left + across - 1) / across;
            var length = (int)((((long)width * Samples * Depth) + 7) / 8);
            var line = new byte[length];
            var above = new byte[length];
            for (var row = top; row < Size.Rows && width > 0; row += down)
            {
                var filter = source.ReadByte();
                source.ReadExactly(line);
                Unfilter(filter, line, above, Math.Max(1, Samples * Depth / 8));
                Unpack(line, width, samples[(((row * Size.Columns) + left) * kept)..], kept, across * kept);
                (line, above) = (above, line);
            }
        }

        return result;
    }

    private static void Unfilter(int filter, Span<byte> line, ReadOnlySpan<byte> above, int pixelBytes)
    {
        for (var i = 0; filter != 0 && i < line.Length; i++)
        {
            var (left, corner) = i >= pixelBytes ? (line[i - pixelBytes], above[i - pixelBytes]) : (0, 0);
            line[i] += (byte)(filter switch
            {
                1 => left,
                2 => above[i],
                3 => (left + above[i]) / 2,
                4 => Paeth(left, above[i], corner),
                _ => throw new InvalidDataException($"a row has the unknown filter {filter}"),
            });
        }
    }

    /// <summary>The neighbour that is nearest to left + up - corner.</summary>
    private static int Paeth(int left, int up, int corner)
    {
        var toLeft = Math.Abs(up - corner);
        var toUp = Math.Abs(left - corner);
        var toCorner = Math.Abs(left + up - (2 * corner));
        return toLeft <= toUp && toLeft <= toCorner ? left : toUp <= toCorner ? up : corner;
    }

    private void Unpack(ReadOnlySpan<byte> line, int width, Span<ushort> destination, int kept, int step)
    {
        var stored = Samples;
        for (var pixel = 0; pixel < width; pixel++)
        {
            for (var sample = 0; sample < kept; sample++)
            {
                destination[(pixel * step) + sample] = (ushort)(ColourType != 3
                        ? Sample(line, (pixel * stored) + sample)
                    : (3 * Sample(line, pixel)) + sample is var at && at < Palette.Length ? Palette[at]
                    : throw new InvalidDataException("a pixel has a colour that is not in the palette"));
            }
        }
    }

    private int Sample(ReadOnlySpan<byte> line, int index) => Depth switch
    {
        16 => (line[2 * index] << 8) | line[(2 * index) + 1],
        8 => line[index],
        _ => (int)PackedBits.At(line, index, Depth),
    };
}
