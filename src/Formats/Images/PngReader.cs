using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text;
using GridCV.Formats.Arrays;
using GridCV.Formats.Files;

namespace GridCV.Formats.Images;

/// <summary>
/// The chunks of a PNG file. Samples are taken as stored, at their full depth: gamma and opacity are not applied.
/// </summary>
internal static class PngReader
{
    public static NumericArray Read(InputFile file)
    {
        var header = (PngPixels?)null;
        var palette = Array.Empty<byte>();
        var compressed = new MemoryStream();
        using var stream = file.OpenAt(8);
        while (ReadChunk(stream) is var chunk && !chunk.AsSpan().StartsWith("IEND"u8))
        {
            var body = chunk.AsSpan(4);
            switch (Encoding.Latin1.GetString(chunk, 0, 4))
            {
                case "IHDR": header = ReadHeader(body); break;
                case "PLTE": palette = body.ToArray(); break;
                case "IDAT": compressed.Write(body); break;
                case "acTL": throw new UnsupportedFileException("it is an animated PNG", "Save a file per frame");
                default: break;
            }
        }

        var pixels = (header ?? throw new InvalidDataException("it has no header")) with { Palette = palette };
        Limits.RequireInflatable($"its image of {pixels.Size}", pixels.StoredBytes, compressed.Length);
        var (rows, columns) = pixels.Size;
        return new NumericArray("", pixels.IsColour ? [rows, columns, 3] : [rows, columns], ColumnMajor: false, () =>
        {
            compressed.Position = 0;
            var samples = pixels.Decode(compressed);
            return new BlockValues(
                samples.Length / 2, new(ElementKind.Unsigned, 2, !BitConverter.IsLittleEndian), _ => samples);
        })
        { IsColour = pixels.IsColour };
    }

    /// <summary>A chunk's type and body, which is what its checksum covers.</summary>
    private static byte[] ReadChunk(Stream stream)
    {
        Span<byte> word = stackalloc byte[4];
        stream.ReadExactly(word);
        var length = BinaryPrimitives.ReadUInt32BigEndian(word);
        if (length > Math.Min(stream.Length - stream.Position, 1 << 30))
        {
            throw new InvalidDataException(
                $"a chunk claims {length:N0} bytes, but only {stream.Length - stream.Position:N0} follow");
        }

        var chunk = new byte[length + 4];
        stream.ReadExactly(chunk);
        stream.ReadExactly(word);
        return Crc32.HashToUInt32(chunk) == BinaryPrimitives.ReadUInt32BigEndian(word)
            ? chunk
            : throw new InvalidDataException("a checksum is wrong");
    }

    private static PngPixels ReadHeader(ReadOnlySpan<byte> body)
    {
        if (body is not [_, _, _, _, _, _, _, _, var depth, var colourType, 0, 0, (0 or 1) and var interlace]
            || (colourType, depth)
                is not ((0, 1 or 2 or 4 or 8 or 16) or (3, 1 or 2 or 4 or 8) or (2 or 4 or 6, 8 or 16)))
        {
            throw new InvalidDataException("its header is not that of any PNG image");
        }

        var width = BinaryPrimitives.ReadUInt32BigEndian(body);
        var height = BinaryPrimitives.ReadUInt32BigEndian(body[4..]);
        return width > 0 && height > 0
            ? new PngPixels(Limits.Frame(height, width), depth, colourType, Interlaced: interlace == 1)
            : throw new InvalidDataException("it has no pixels");
    }
}
