using BitMiracle.LibTiff.Classic;
using GridCV.Formats.Files;

namespace GridCV.Formats.Images;

/// <summary>Checks the sizes in a TIFF file's directories, because the library allocates whatever they claim.</summary>
internal sealed class TiffDirectories
{
    private const int MaxEntries = 4096;

    private readonly Stream _stream;
    private readonly long _length;
    private readonly bool _bigEndian;

    /// <summary>The bytes in an offset or a count: 4, or 8 in BigTIFF.</summary>
    private readonly int _offsetSize;

    private TiffDirectories(Stream stream)
    {
        _stream = stream;
        _length = stream.Length;
        _bigEndian = stream.ReadByte() == 'M';
        stream.Position = 2;
        _offsetSize = Number(2) == 43 ? 8 : 4;
    }

    /// <summary>The bytes in a value of each field type.</summary>
    private static ReadOnlySpan<byte> TypeSizes => [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];

    public static void Check(InputFile file)
    {
        using var stream = file.Open();
        var walk = new TiffDirectories(stream);
        var seen = new HashSet<ulong>();
        stream.Position = walk._offsetSize;
        for (var next = walk.Number(walk._offsetSize); next != 0; next = walk.CheckDirectory(next))
        {
            if (next >= (ulong)file.Length || !seen.Add(next) || seen.Count > short.MaxValue)
            {
                throw new InvalidDataException(
                    $"a page lies beyond its end, comes twice, or is past the limit of {short.MaxValue:N0}");
            }
        }
    }

    /// <returns>The offset of the next directory.</returns>
    private ulong CheckDirectory(ulong offset)
    {
        _stream.Position = (long)offset;
        var entries = Number(_offsetSize == 8 ? 8 : 2);
        var fields = new Dictionary<TiffTag, double>();
        for (ulong entry = 0; entry < entries; entry++)
        {
            var tag = (TiffTag)Number(2);
            var type = (int)Number(2);
            var count = Number(_offsetSize);
            var size = Math.Max(1, type < TypeSizes.Length ? TypeSizes[type] : 1);
            if (entries > MaxEntries || (double)count * size > _length)
            {
                throw new InvalidDataException(
                    $"a page claims {entries:N0} fields, one of {count:N0} values, more than the file can hold");
            }

            fields.TryAdd(tag, Number(Math.Min(size, _offsetSize)));
            _stream.Position += _offsetSize - Math.Min(size, _offsetSize);
        }

        // Every strip or tile needs an offset of its own in the file.
        double Pieces(TiffTag whole, TiffTag piece) =>
            fields.TryGetValue(piece, out var side)
                ? Math.Ceiling(fields.GetValueOrDefault(whole) / Math.Max(side, 1))
                : 1;

        var pieces = Math.Max(
            Pieces(TiffTag.IMAGELENGTH, TiffTag.ROWSPERSTRIP), Pieces(TiffTag.IMAGELENGTH, TiffTag.TILELENGTH))
            * Math.Max(1, Pieces(TiffTag.IMAGEWIDTH, TiffTag.TILEWIDTH))
            * (fields.GetValueOrDefault(TiffTag.PLANARCONFIG) == 2
                ? fields.GetValueOrDefault(TiffTag.SAMPLESPERPIXEL, 1)
                : 1);
        return pieces <= _length
            ? Number(_offsetSize)
            : throw new InvalidDataException($"a page claims {pieces:N0} strips or tiles");
    }

    private ulong Number(int size)
    {
        Span<byte> bytes = stackalloc byte[size];
        _stream.ReadExactly(bytes);
        var value = 0UL;
        for (var i = 0; i < size; i++)
        {
            value = (value << 8) | bytes[_bigEndian ? i : size - 1 - i];
        }

        return value;
    }
}
