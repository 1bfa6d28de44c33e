using System.Buffers.Binary;
using GridCV.Formats.Arrays;
using GridCV.Formats.Files;
using GridCV.Formats.Options;

namespace GridCV.Formats.Images;

/// <summary>A Windows bitmap without compression: with a palette, or with 24 or 32 bits of colour.</summary>
internal sealed class BmpReader
{
    private const int FileHeaderSize = 14;
    private const int OldHeaderSize = 12;
    private const int WithMasks = 3;

    private readonly InputFile _file;
    private readonly FrameSize _size;
    private readonly bool _isTopDown;
    private readonly int _bits;
    private readonly long _start;

    /// <summary>Blue, green and red for each index.</summary>
    private readonly byte[][] _palette = [];

    private BmpReader(InputFile file)
    {
        _file = file;
        using var stream = file.Open();
        var header = new byte[66];
        stream.ReadAtLeast(header, FileHeaderSize + OldHeaderSize);
        int Int(int at) => BinaryPrimitives.ReadInt32LittleEndian(header.AsSpan(at));
        int Short(int at) => BinaryPrimitives.ReadUInt16LittleEndian(header.AsSpan(at));

        var isOld = Int(14) == OldHeaderSize;
        long width = isOld ? Short(18) : Int(18);
        long height = isOld ? Short(20) : Int(22);
        var compression = isOld ? 0 : Int(30);
        _start = (uint)Int(10);
        _bits = Short(isOld ? 24 : 28);
        _isTopDown = height < 0;
        var hasUsualMasks = _bits == 32 && (Int(54), Int(58), Int(62)) == (0xFF0000, 0xFF00, 0xFF);
        if (_bits is not (1 or 4 or 8 or 24 or 32)
            || !(compression == 0 || (compression == WithMasks && hasUsualMasks)))
        {
            throw new UnsupportedFileException(
                $"it is a bitmap of {_bits} bits{(compression == 0 ? "" : " with compression or masks")}",
                "Save it as PNG or TIFF");
        }

        if (width < 1 || height == 0)
        {
            throw new InvalidDataException("it has no pixels");
        }

        if (_start + ((double)RowBytes(width) * Math.Abs(height)) > file.Length + 3)
        {
            throw new EndOfStreamException();
        }

        _size = Limits.Frame(Math.Abs(height), width);
        if (_bits <= 8)
        {
            var entrySize = isOld ? 3 : 4;
            stream.Position = FileHeaderSize + Int(14);
            var entries = new byte[Math.Clamp((_start - stream.Position) / entrySize, 0, 1 << _bits) * entrySize];
            stream.ReadExactly(entries);
            _palette = [.. entries.Chunk(entrySize).Select(entry => entry[..3])];
        }
    }

    private bool IsColour => _bits > 8 || Array.Exists(_palette, colour => colour.Distinct().Count() > 1);

    public static NumericArray Read(InputFile file)
    {
        var reader = new BmpReader(file);
        var (rows, columns) = reader._size;
        return new NumericArray("", reader.IsColour ? [rows, columns, 3] : [rows, columns], ColumnMajor: false, () =>
        {
            var samples = reader.Decode();
            return new BlockValues(samples.Length, new(ElementKind.Unsigned, 1, BigEndian: false), _ => samples);
        })
        { IsColour = reader.IsColour };
    }

    /// <summary>A row is padded to whole words of four bytes.</summary>
    private long RowBytes(long width) => ((width * _bits) + 31) / 32 * 4;

    /// <summary>The pixels from the top row down: one sample each, or red, green and blue.</summary>
    private byte[] Decode()
    {
        var kept = IsColour ? 3 : 1;
        var samples = new byte[_size.Length * kept];
        var line = new byte[(((long)_size.Columns * _bits) + 7) / 8];
        using var stream = _file.Open();
        for (var stored = 0; stored < _size.Rows; stored++)
        {
            stream.Position = _start + (stored * RowBytes(_size.Columns));
            stream.ReadExactly(line);
            var at = (_isTopDown ? stored : _size.Rows - 1 - stored) * _size.Columns * kept;
            for (var column = 0; column < _size.Columns; column++)
            {
                var colour = _bits > 8 ? line.AsSpan(column * (_bits / 8), 3)
                    : PackedBits.At(line, column, _bits) is var index && index < (ulong)_palette.Length
                        ? _palette[index]
                    : throw new InvalidDataException("a pixel has a colour that is not in the palette");
                for (var sample = 0; sample < kept; sample++)
                {
                    samples[at++] = colour[2 - sample];
                }
            }
        }

        return samples;
    }
}
