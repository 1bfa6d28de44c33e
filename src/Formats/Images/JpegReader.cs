using System.Buffers.Binary;
using BitMiracle.LibJpeg.Classic;
using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Options;

namespace GridCV.Formats.Images;

/// <summary>
/// A JPEG picture's brightness, which the format stores apart from the colour; or the temperatures that a thermal
/// camera stored with it.
/// </summary>
internal static class JpegReader
{
    /// <summary>A block of 64 pixels takes at least one bit.</summary>
    private const int MaxPixelsPerByte = 512;
    private const string Remedy = "Export the frames as TIFF or PNG";

    public static NumericArray Read(InputFile file, ReadContext context)
    {
        var header = JpegHeader.Of(file);
        if (header.Description is not [var bits, _, _, _, _, var components, ..])
        {
            throw new InvalidDataException("its header is too short");
        }

        long height = BinaryPrimitives.ReadUInt16BigEndian(header.Description.AsSpan(1));
        long width = BinaryPrimitives.ReadUInt16BigEndian(header.Description.AsSpan(3));
        var size = height * width > 0 && height * width <= MaxPixelsPerByte * file.Length
            ? Limits.Frame(height, width)
            : throw new InvalidDataException($"it claims {height} x {width} pixels, which the file cannot hold");
        if (RadiometricJpeg.Temperatures(file, size, context) is { } temperatures)
        {
            return temperatures;
        }

        var unsupported = header.Marker > 0xC2 ? "it is a lossless, hierarchical or arithmetic-coded JPEG"
            : bits != 8 ? $"it is a JPEG of {bits} bits"
            : components is not (1 or 3) ? $"it is a JPEG of {components} colours"
            : null;
        if (unsupported is not null)
        {
            throw new UnsupportedFileException(unsupported, Remedy);
        }

        if (components == 3)
        {
            Colour.Warn(file, context);
        }

        context.Images.AddPicture(file);
        return new NumericArray("", [size.Rows, size.Columns], ColumnMajor: false, () =>
        {
            var pixels = InputFile.CallLibrary(() => Decode(file, size));
            return new BlockValues(pixels.Length, new(ElementKind.Unsigned, 1, BigEndian: false), _ => pixels);
        });
    }

    private static byte[] Decode(InputFile file, FrameSize size)
    {
        using var stream = file.Open();
        var decoder = new jpeg_decompress_struct(new Faults());
        decoder.jpeg_stdio_src(stream);
        decoder.jpeg_read_header(require_image: true);
        if (decoder.Image_height != size.Rows || decoder.Image_width != size.Columns)
        {
            throw new InvalidDataException("it states two sizes");
        }

        decoder.Out_color_space =
            decoder.Jpeg_color_space == J_COLOR_SPACE.JCS_RGB ? J_COLOR_SPACE.JCS_RGB : J_COLOR_SPACE.JCS_GRAYSCALE;
        decoder.jpeg_start_decompress();
        var samples = decoder.Output_components;
        var pixels = new byte[size.Length];
        byte[][] line = [new byte[size.Columns * samples]];
        for (var at = 0; at < pixels.Length;)
        {
            decoder.jpeg_read_scanlines(line, 1);
            for (var i = 0; i < line[0].Length; i += samples)
            {
                pixels[at++] = samples == 1
                    ? line[0][i]
                    : (byte)Math.Round(Colour.Brightness(line[0][i], line[0][i + 1], line[0][i + 2]));
            }
        }

        return pixels;
    }

    /// <summary>The decoder only warns of missing or corrupt data, and paints it grey. Here that is a fault.</summary>
    private sealed class Faults : jpeg_error_mgr
    {
        public override void error_exit() => throw new InvalidDataException(format_message());

        public override void emit_message(int msg_level)
        {
            var warning = msg_level < 0 ? format_message() : "";
            if (warning.StartsWith("Premature end", StringComparison.Ordinal))
            {
                throw new EndOfStreamException();
            }

            if (warning.StartsWith("Corrupt", StringComparison.Ordinal)
                && !warning.Contains("extraneous", StringComparison.Ordinal))
            {
                throw new InvalidDataException(InputFile.Undecodable);
            }
        }
    }
}
