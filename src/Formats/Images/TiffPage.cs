using System.Runtime.InteropServices;
using BitMiracle.LibTiff.Classic;
using GridCV.Formats.Arrays;
using GridCV.Formats.Files;
using GridCV.Formats.Options;

namespace GridCV.Formats.Images;

/// <summary>
/// How a TIFF page is laid out. Samples are taken as stored, even where the file says that zero is white.
/// </summary>
/// <param name="Size">The page's size.</param>
/// <param name="Samples">The samples in a pixel.</param>
/// <param name="Bits">The bits in a sample.</param>
/// <param name="Kind">What the bits stand for.</param>
/// <param name="Photometric">What the samples stand for.</param>
/// <param name="Planar">True when each sample has a plane of its own.</param>
internal sealed record TiffPage(
    FrameSize Size, int Samples, int Bits, ElementKind Kind, Photometric Photometric, bool Planar)
{
    /// <summary>LZW, the strongest of the lossless schemes, cannot shrink data by more than this factor.</summary>
    private const int MaxRatio = 4096;
    private const int MaxBytes = 1 << 30;

    /// <summary>The type of the decoded samples. The library delivers them in this machine's byte order.</summary>
    public ElementType Type => new(Kind, Bits is 8 or 32 or 64 ? Bits / 8 : 2, !BitConverter.IsLittleEndian);

    public int Length => Size.Length * Samples;

    /// <summary>The layout of the file's current page.</summary>
    public static TiffPage Of(TiffFile file)
    {
        var width = file.Field(TiffTag.IMAGEWIDTH);
        var height = file.Field(TiffTag.IMAGELENGTH);
        var bits = file.Field(TiffTag.BITSPERSAMPLE);
        var compression = (Compression)file.Field(TiffTag.COMPRESSION);
        var samples = file.Field(TiffTag.SAMPLESPERPIXEL);
        var format = (SampleFormat)file.Field(TiffTag.SAMPLEFORMAT);
        var photometric = (Photometric)file.Field(TiffTag.PHOTOMETRIC, (int)Photometric.MINISBLACK);
        if (photometric == Photometric.YCBCR && compression == Compression.JPEG)
        {
            file.Tiff.SetField(TiffTag.JPEGCOLORMODE, JpegColorMode.RGB);
            photometric = Photometric.RGB;
        }

        ElementKind? kind = (format, bits) switch
        {
            (SampleFormat.UINT or SampleFormat.VOID, (>= 1 and <= 16) or 32 or 64) => ElementKind.Unsigned,
            (SampleFormat.INT, 8 or 16 or 32 or 64) => ElementKind.Signed,
            (SampleFormat.IEEEFP, 16 or 32 or 64) => ElementKind.Float,
            _ => null,
        };
        if (kind is null || !file.Tiff.IsCodecConfigured(compression) || photometric > Photometric.PALETTE
            || file.Field(TiffTag.IMAGEDEPTH) > 1)
        {
            throw new NotSupportedException(
                $"{bits}-bit {format} samples as {photometric} under compression {compression}");
        }

        var bytes = (double)width * height * samples * bits / 8;
        if (width < 1 || height < 1 || samples < 1
            || (double)width * height * samples * Math.Max(bits / 8, 2) > MaxBytes
            || bytes > file.Length * (compression == Compression.NONE ? 1.0 : MaxRatio))
        {
            throw new InvalidDataException(
                $"a page claims {height} x {width} pixels of {samples} x {bits} bits, " +
                "more than the file can hold or the limit of 1 GB");
        }

        var planar = samples > 1 && (PlanarConfig)file.Field(TiffTag.PLANARCONFIG) == PlanarConfig.SEPARATE;
        return new TiffPage(Limits.Frame(height, width), samples, bits, kind.Value, photometric, planar);
    }

    /// <summary>
    /// Decodes the file's current page, its strips or tiles and its planes, into pixels row by row, or plane by plane.
    /// </summary>
    public void Decode(TiffFile file, Span<byte> destination, bool byPlane)
    {
        var tiled = file.Tiff.IsTiled();
        var (height, width) = tiled
            ? (file.Field(TiffTag.TILELENGTH), file.Field(TiffTag.TILEWIDTH))
            : ((int)Math.Min((uint)file.Field(TiffTag.ROWSPERSTRIP), (uint)Size.Rows), Size.Columns);
        var together = Planar ? 1 : Samples;
        var rowBytes = (((long)width * together * Bits) + 7) / 8;
        if (height < 1 || width < 1 || (double)rowBytes * height > Math.Max(4.0 * destination.Length, 1 << 24)
            || rowBytes * height > MaxBytes)
        {
            throw new InvalidDataException($"it claims tiles or strips of {height} x {width}");
        }

        var block = new byte[rowBytes * height];
        var number = 0;
        for (var plane = 0; plane < Samples; plane += together)
        {
            for (var top = 0; top < Size.Rows; top += height)
            {
                for (var left = 0; left < Size.Columns; left += width, number++)
                {
                    var rows = Math.Min(height, Size.Rows - top);
                    var columns = Math.Min(width, Size.Columns - left);
                    Load(file, number, block, tiled ? block.Length : (int)(rows * rowBytes));
                    for (var row = 0; row < rows; row++)
                    {
                        var pixel = ((top + row) * Size.Columns) + left;
                        var (start, step) = byPlane
                            ? ((plane * Size.Length) + pixel, 1)
                            : ((pixel * Samples) + plane, Samples / together);
                        Place(
                            block.AsSpan((int)(row * rowBytes)),
                            columns * together,
                            destination[(start * Type.Size)..],
                            step);
                    }
                }
            }
        }
    }

    private static void Load(TiffFile file, int number, byte[] block, int length)
    {
        var tiff = file.Tiff;
        Func<int, byte[], int, int, int> read = tiff.IsTiled() ? tiff.ReadEncodedTile : tiff.ReadEncodedStrip;
        if (tiff.RawStripSize(number) > file.Length || read(number, block, 0, length) != length)
        {
            throw new InvalidDataException($"the pixels of page {tiff.CurrentDirectory() + 1} cannot be decoded");
        }
    }

    private void Place(ReadOnlySpan<byte> row, int count, Span<byte> destination, int step)
    {
        var size = Type.Size;
        if (Bits == 8 * size && step == 1)
        {
            row[..(count * size)].CopyTo(destination);
            return;
        }

        for (var i = 0; i < count; i++)
        {
            if (Bits == 8 * size)
            {
                row.Slice(i * size, size).CopyTo(destination[(i * step * size)..]);
            }
            else
            {
                MemoryMarshal.Write(destination[(i * step * size)..], (ushort)PackedBits.At(row, i, Bits));
            }
        }
    }
}
