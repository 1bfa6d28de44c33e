using BitMiracle.LibTiff.Classic;
using GridCV.Formats.Files;

namespace GridCV.Formats.Images;

/// <summary>
/// Decompresses the strips or tiles of one page with LibTiff. The library is given a small TIFF file in memory, with
/// only that page and only fields that were checked: it cannot read big-endian BigTIFF or a stack with one directory,
/// and it allocates whatever a file claims.
/// </summary>
internal sealed class TiffCodec : IDisposable
{
    private const int HeaderSize = 8;
    private const int EntrySize = 12;

    private static readonly Lazy<bool> Silenced = new(() => Tiff.SetErrorHandler(new SilentHandler()) is not null);

    private readonly Tiff _tiff;

    /// <param name="directory">The page's directory.</param>
    /// <param name="page">Its layout.</param>
    /// <param name="pieces">Where each of its strips or tiles is stored.</param>
    public TiffCodec(TiffDirectory directory, TiffPage page, IReadOnlyList<(long Position, long Size)> pieces)
    {
        _ = Silenced.Value;
        var copy = new MemoryStream(Copy(directory, page, pieces));

        // "c" stops the library from cutting one large strip into many.
        _tiff = InputFile.CallLibrary(() => Tiff.ClientOpen("", "rc", copy, new TiffStream()))
            ?? throw new InvalidDataException("the fields of a page contradict each other");
        if (directory.Number(TiffTag.PHOTOMETRIC) == (int)Photometric.YCBCR)
        {
            InputFile.CallLibrary(() => _tiff.SetField(TiffTag.JPEGCOLORMODE, JpegColorMode.RGB));
        }
    }

    /// <summary>Decodes a strip or tile, into this machine's byte order.</summary>
    public void Decode(int number, byte[] block, int length)
    {
        Func<int, byte[], int, int, int> read = _tiff.IsTiled() ? _tiff.ReadEncodedTile : _tiff.ReadEncodedStrip;
        if (InputFile.CallLibrary(() => read(number, block, 0, length)) != length)
        {
            throw new InvalidDataException("the pixels of a page cannot be decoded");
        }
    }

    public void Dispose() => _tiff.Dispose();

    private static byte[] Copy(TiffDirectory directory, TiffPage page, IReadOnlyList<(long Position, long Size)> pieces)
    {
        var starts = new long[pieces.Count];
        var end = (long)HeaderSize;
        for (var i = 0; i < pieces.Count; i++)
        {
            starts[i] = end;
            end += pieces[i].Size;
        }

        var fields = FieldsOf(directory, page, starts, [.. pieces.Select(piece => piece.Size)]);
        var values = end + 2 + (fields.Count * EntrySize) + 4;
        var bytes = new byte[values + fields.Values.Sum(field => field.Size * field.Values.Length)];
        var bigEndian = directory.File.IsBigEndian;
        (bigEndian ? "MM"u8 : "II"u8).CopyTo(bytes);
        Write(2, 2, 42);
        Write(4, 4, end);
        for (var i = 0; i < pieces.Count; i++)
        {
            directory.File.Load(pieces[i].Position, bytes.AsSpan((int)starts[i], (int)pieces[i].Size));
        }

        var entry = Write(end, 2, fields.Count);
        foreach (var (tag, (size, numbers)) in fields)
        {
            var type = size switch { 1 => TiffType.UNDEFINED, 2 => TiffType.SHORT, _ => TiffType.LONG };
            var place = Write(Write(entry, 2, (long)tag, (long)type), 4, numbers.Length);
            if (size * numbers.Length <= 4)
            {
                Write(place, size, numbers);
            }
            else
            {
                Write(place, 4, values);
                values = Write(values, size, numbers);
            }

            entry += EntrySize;
        }

        return bytes;

        long Write(long at, int size, params long[] numbers)
        {
            for (var i = 0; i < size * numbers.Length; i++)
            {
                bytes[at + i] = (byte)(numbers[i / size] >> (8 * (bigEndian ? size - 1 - (i % size) : i % size)));
            }

            return at + (size * numbers.Length);
        }
    }

    private static SortedDictionary<TiffTag, (int Size, long[] Values)> FieldsOf(
        TiffDirectory directory, TiffPage page, long[] starts, long[] sizes)
    {
        var isJpeg = directory.Number(TiffTag.COMPRESSION) == (int)Compression.JPEG;
        var tiled = TiffPage.IsTiled(directory);
        var piece = page.PieceSize(directory);
        var fields = new SortedDictionary<TiffTag, (int Size, long[] Values)>
        {
            [TiffTag.IMAGEWIDTH] = (4, [page.Size.Columns]),
            [TiffTag.IMAGELENGTH] = (4, [page.Size.Rows]),
            [TiffTag.BITSPERSAMPLE] = (2, [page.Bits]),
            [TiffTag.SAMPLESPERPIXEL] = (2, [page.Samples]),
            [TiffTag.PLANARCONFIG] = (2, [(long)(page.Planar ? PlanarConfig.SEPARATE : PlanarConfig.CONTIG)]),
            [TiffTag.PHOTOMETRIC] = (2, [isJpeg ? directory.Number(TiffTag.PHOTOMETRIC, 1) : 1]),
            [tiled ? TiffTag.TILELENGTH : TiffTag.ROWSPERSTRIP] = (4, [piece.Rows]),
            [tiled ? TiffTag.TILEOFFSETS : TiffTag.STRIPOFFSETS] = (4, starts),
            [tiled ? TiffTag.TILEBYTECOUNTS : TiffTag.STRIPBYTECOUNTS] = (4, sizes),
        };
        void Keep(TiffTag tag, int size, int count = 1)
        {
            if (directory.Numbers(tag) is [_, ..] numbers)
            {
                fields[tag] = (size, [.. numbers.Take(count)]);
            }
        }

        Keep(TiffTag.COMPRESSION, 2);
        Keep(TiffTag.FILLORDER, 2);
        Keep(TiffTag.PREDICTOR, 2);
        Keep(TiffTag.SAMPLEFORMAT, 2);
        Keep(TiffTag.TILEWIDTH, 4);
        Keep(TiffTag.GROUP3OPTIONS, 4);
        Keep(TiffTag.GROUP4OPTIONS, 4);
        Keep(TiffTag.YCBCRSUBSAMPLING, 2, count: 2);
        Keep(TiffTag.JPEGTABLES, 1, count: ushort.MaxValue);
        return fields;
    }

    /// <summary>Keeps the library's messages off standard error. Its return values say all that is needed.</summary>
    private sealed class SilentHandler : TiffErrorHandler
    {
        public override void ErrorHandler(Tiff tif, string method, string format, params object[] args)
        {
        }

        public override void WarningHandler(Tiff tif, string method, string format, params object[] args)
        {
        }
    }
}
