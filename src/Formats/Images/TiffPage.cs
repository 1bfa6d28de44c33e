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
    private const string Remedy = "Save it as grey or RGB, with LZW, Deflate or no compression";

    /// <summary>The type of the decoded samples. The library delivers them in this machine's byte order.</summary>
    public ElementType Type => new(Kind, Bits is 8 or 32 or 64 ? Bits / 8 : 2, !BitConverter.IsLittleEndian);

    public int Length => Size.Length * Samples;

    public bool IsColour => Photometric == Photometric.RGB && Samples >= 3;

    /// <summary>The size of the page without compression.</summary>
    public long StoredBytes => RowBytes(Size.Columns) * Size.Rows * (Planar ? Samples : 1);

    public static TiffPage Of(TiffDirectory directory)
    {
        var width = directory.Number(TiffTag.IMAGEWIDTH);
        var height = directory.Number(TiffTag.IMAGELENGTH);
        var bits = directory.Number(TiffTag.BITSPERSAMPLE, 1);
        var samples = directory.Number(TiffTag.SAMPLESPERPIXEL, 1);
        var compression = CompressionOf(directory);
        var photometric = (Photometric)directory.Number(TiffTag.PHOTOMETRIC, (int)Photometric.MINISBLACK);
        photometric = photometric == Photometric.YCBCR && compression == Compression.JPEG
            ? Photometric.RGB
            : photometric;
        var kind = KindOf(directory, bits);
        if (photometric > Photometric.PALETTE || directory.Number(TiffTag.IMAGEDEPTH) > 1)
        {
            throw new UnsupportedFileException(
                photometric > Photometric.PALETTE
                    ? $"its colours are of the kind {photometric}"
                    : "its pages are volumes",
                Remedy);
        }

        var values = (double)width * height * samples;
        if (values == 0 || samples > ushort.MaxValue
            || values * bits / 8 > directory.File.Length * (compression == Compression.NONE ? 1.0 : MaxRatio))
        {
            throw new InvalidDataException(
                $"a page claims {height} x {width} pixels of {samples} x {bits} bits, which the file cannot hold");
        }

        if (values * Math.Max(bits / 8, 2) > MaxBytes)
        {
            throw new UnsupportedFileException("a page is past the limit of 1 GB", Limits.CropIt);
        }

        var planar = samples > 1 && (PlanarConfig)directory.Number(TiffTag.PLANARCONFIG) == PlanarConfig.SEPARATE;
        return new TiffPage(Limits.Frame(height, width), samples, bits, kind, photometric, planar);
    }

    public static bool IsTiled(TiffDirectory directory) => directory.Count(TiffTag.TILEWIDTH) > 0;

    public static Compression CompressionOf(TiffDirectory directory) =>
        (Compression)directory.Number(TiffTag.COMPRESSION, (int)Compression.NONE) switch
        {
            (Compression.NONE or Compression.LZW or Compression.ADOBE_DEFLATE or Compression.DEFLATE
                or Compression.PACKBITS or Compression.JPEG or Compression.CCITTRLE or Compression.CCITTRLEW
                or Compression.CCITTFAX3 or Compression.CCITTFAX4) and var known => known,
            var other => throw new UnsupportedFileException($"it has the compression scheme {other}", Remedy),
        };

    /// <summary>The size of the page's strips or tiles.</summary>
    public FrameSize PieceSize(TiffDirectory directory)
    {
        var piece = IsTiled(directory)
            ? new FrameSize(directory.Number(TiffTag.TILELENGTH), directory.Number(TiffTag.TILEWIDTH))
            : Size with { Rows = Math.Min(directory.Number(TiffTag.ROWSPERSTRIP, Size.Rows), Size.Rows) };
        var bytes = (double)RowBytes(piece.Columns) * piece.Rows;
        return bytes is > 0 and <= MaxBytes && bytes <= Math.Max(4 * StoredBytes, 1 << 24)
            ? piece
            : throw new InvalidDataException($"it claims tiles or strips of {piece}");
    }

    /// <summary>Decodes a page's strips or tiles and its planes, into pixels row by row, or plane by plane.</summary>
    /// <param name="directory">The page's directory.</param>
    /// <param name="shift">How far behind the directory's own pixels the wanted ones lie.</param>
    /// <param name="destination">Takes the samples.</param>
    /// <param name="byPlane">True to keep a planar page's planes apart.</param>
    public void Decode(TiffDirectory directory, long shift, Span<byte> destination, bool byPlane)
    {
        var piece = PieceSize(directory);
        var rowBytes = (int)RowBytes(piece.Columns);
        var together = Planar ? 1 : Samples;
        var places = PlacesOf(directory, piece);
        var lengths = places.ConvertAll(place => (IsTiled(directory) ? piece.Rows : place.Rows) * rowBytes);
        using var codec = new TiffCodec(directory, this, StoredPieces(directory, lengths, shift));
        var block = new byte[rowBytes * piece.Rows];
        foreach (var (number, (plane, top, left, rows)) in places.Index())
        {
            codec.Decode(number, block, lengths[number]);
            var count = Math.Min(piece.Columns, Size.Columns - left) * together;
            for (var row = 0; row < rows; row++)
            {
                var pixel = ((top + row) * Size.Columns) + left;
                var start = byPlane ? (plane * Size.Length) + pixel : (pixel * Samples) + plane;
                var step = byPlane ? 1 : Samples / together;
                Place(block.AsSpan(row * rowBytes), count, destination[(start * Type.Size)..], step);
            }
        }
    }

    private static ElementKind KindOf(TiffDirectory directory, int bits)
    {
        var format = (SampleFormat)directory.Number(TiffTag.SAMPLEFORMAT, (int)SampleFormat.UINT);
        var predictor = directory.Number(TiffTag.PREDICTOR, (int)Predictor.NONE);
        if (CompressionOf(directory) is Compression.LZW or Compression.ADOBE_DEFLATE or Compression.DEFLATE
            && (predictor, bits) is not ((1, _) or (2, 8 or 16 or 32) or (3, _)))
        {
            throw new UnsupportedFileException(
                $"it has the predictor {predictor} on samples of {bits} bits", "Save it without a predictor");
        }

        return (format, bits) switch
        {
            _ when directory.Numbers(TiffTag.BITSPERSAMPLE).Any(other => other != bits) =>
                throw new UnsupportedFileException("the samples of a pixel differ in their bits", Remedy),
            (SampleFormat.UINT or SampleFormat.VOID, (>= 1 and <= 16) or 32 or 64) => ElementKind.Unsigned,
            (SampleFormat.INT, 8 or 16 or 32 or 64) => ElementKind.Signed,
            (SampleFormat.IEEEFP, 16 or 32 or 64) => ElementKind.Float,
            _ => throw new UnsupportedFileException(
                $"it has {format} samples of {bits} bits", "Save it with 16-bit integers or 32-bit floats"),
        };
    }

    /// <summary>Where each strip or tile is stored, given its length without compression.</summary>
    private static List<(long Position, long Size)> StoredPieces(TiffDirectory directory, List<int> lengths, long shift)
    {
        long[] Either(TiffTag tile, TiffTag strip) => directory.Numbers(directory.Count(tile) > 0 ? tile : strip);

        var file = directory.File;
        var positions = Either(TiffTag.TILEOFFSETS, TiffTag.STRIPOFFSETS);
        var sizes = Either(TiffTag.TILEBYTECOUNTS, TiffTag.STRIPBYTECOUNTS);
        if (positions.Contains(0))
        {
            throw new UnsupportedFileException("some of its strips or tiles were never written", "Save it whole");
        }

        // Cameras often state no sizes, or wrong ones, where they follow from the rest.
        sizes = CompressionOf(directory) == Compression.NONE ? [.. lengths.Select(length => (long)length)]
            : sizes is [] or [0] && positions is [var only] ? [file.Length - only]
            : sizes;
        var pieces = positions.Zip(sizes, (position, size) => (Position: position + shift, Size: size))
            .Take(lengths.Count).ToList();
        pieces.ForEach(piece => file.Require(piece.Position, piece.Size));
        var room = Math.Min(1.5 * MaxBytes, file.Length + lengths.Sum(length => (double)length));
        return pieces.Count == lengths.Count && pieces.Sum(piece => (double)piece.Size) <= room
            ? pieces
            : throw new InvalidDataException("a page does not list all its strips or tiles rightly");
    }

    private long RowBytes(int width) => (((long)width * (Planar ? 1 : Samples) * Bits) + 7) / 8;

    /// <summary>The part of the page that each strip or tile covers, in the file's order.</summary>
    private List<(int Plane, int Top, int Left, int Rows)> PlacesOf(TiffDirectory directory, FrameSize piece)
    {
        var places =
            from plane in Enumerable.Range(0, Planar ? Samples : 1)
            from down in Enumerable.Range(0, ((Size.Rows - 1) / piece.Rows) + 1)
            from across in Enumerable.Range(0, ((Size.Columns - 1) / piece.Columns) + 1)
            let top = down * piece.Rows
            select (plane, top, across * piece.Columns, Math.Min(piece.Rows, Size.Rows - top));

        // Each has an offset in the file, so the file's length bounds their number.
        return [.. places.Take((int)Math.Min(directory.File.Length, int.MaxValue))];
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
