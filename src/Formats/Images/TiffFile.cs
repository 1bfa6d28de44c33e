using BitMiracle.LibTiff.Classic;
using GridCV.Formats.Files;

namespace GridCV.Formats.Images;

/// <summary>An open TIFF or BigTIFF file, in either byte order: its chain of directories, and its bytes.</summary>
internal sealed class TiffFile : IDisposable
{
    private const int MaxFields = 4096;
    private const int BigTiffVersion = 43;

    private readonly Stream _stream;

    /// <summary>The bytes in an offset or a count: 4, or 8 in BigTIFF.</summary>
    private readonly int _offsetSize;

    public TiffFile(InputFile file)
    {
        Length = file.Length;
        _stream = file.Open();
        var start = new byte[4];
        _stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        IsBigEndian = start[0] == 'M';
        _offsetSize = Number(start.AsSpan(2)) == BigTiffVersion ? 8 : 4;
    }

    public long Length { get; }

    public bool IsBigEndian { get; }

    /// <summary>The bytes in a value of each field type; 0 for an unknown type.</summary>
    private static ReadOnlySpan<byte> TypeSizes => [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];

    public IEnumerable<TiffDirectory> Directories()
    {
        var seen = new HashSet<long>();
        for (var next = Number(Load(_offsetSize, _offsetSize)); next != 0;)
        {
            var directory = seen.Add(next) ? DirectoryAt(next) : throw new InvalidDataException("a page comes twice");
            yield return directory;
            next = directory.Next;
        }
    }

    public TiffDirectory DirectoryAt(long position)
    {
        var countSize = _offsetSize == 8 ? 8 : 2;
        var entrySize = 4 + (2 * _offsetSize);
        var count = Number(Load(position, countSize));
        if (count is < 0 or > MaxFields)
        {
            throw new InvalidDataException($"a page claims {count:N0} fields");
        }

        var start = position + countSize;
        var entries = Load(start, (count * entrySize) + _offsetSize);
        var fields = new Dictionary<TiffTag, TiffDirectory.Field>();
        for (var at = 0; at + entrySize <= entries.Length; at += entrySize)
        {
            var entry = entries.AsMemory(at, entrySize);
            var type = (int)Number(entry.Span[2..4]);
            var size = type < TypeSizes.Length ? TypeSizes[type] : 0;
            var values = Number(entry.Span.Slice(4, _offsetSize));
            var inline = entry[(4 + _offsetSize)..];
            if (size > 0)
            {
                // Values that fit into the place of their offset stand there.
                fields.TryAdd((TiffTag)Number(entry.Span[..2]), new TiffDirectory.Field(size, values, () =>
                    values < 0 || values > Length ? throw new EndOfStreamException()
                    : values * size <= _offsetSize ? inline[..((int)values * size)].ToArray()
                    : Load(Number(inline.Span), values * size)));
            }
        }

        return new TiffDirectory(this, position, fields, Number(entries.AsSpan(^_offsetSize)));
    }

    public byte[] Load(long position, long size)
    {
        Require(position, size);
        var bytes = size <= Array.MaxLength ? new byte[size] : throw new InvalidDataException("a field is too long");
        Load(position, bytes);
        return bytes;
    }

    public void Load(long position, Span<byte> destination)
    {
        Require(position, destination.Length);
        _stream.Position = position;
        _stream.ReadExactly(destination);
    }

    /// <summary>Refuses the file as cut off unless it has so many bytes at this position.</summary>
    public void Require(long position, long size)
    {
        if (position < 0 || size < 0 || size > Length - position)
        {
            throw new EndOfStreamException();
        }
    }

    /// <summary>An unsigned number in the file's byte order.</summary>
    public long Number(ReadOnlySpan<byte> bytes)
    {
        var value = 0L;
        for (var i = 0; i < bytes.Length; i++)
        {
            value = (value << 8) | bytes[IsBigEndian ? i : bytes.Length - 1 - i];
        }

        return value;
    }

    public void Dispose() => _stream.Dispose();
}
