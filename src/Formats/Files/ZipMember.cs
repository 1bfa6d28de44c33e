using System.IO.Compression;
using System.IO.Hashing;

namespace GridCV.Formats.Files;

/// <summary>
/// A member of a zip archive, with the checks of size and checksum that <see cref="ZipArchive"/> leaves out.
/// </summary>
internal sealed class ZipMember : ForwardStream
{
    private readonly ZipArchiveEntry _entry;
    private readonly Stream _inner;
    private readonly Crc32 _checksum = new();
    private long _position;

    public ZipMember(ZipArchiveEntry entry, long archiveLength)
    {
        if (entry.CompressedLength < 0 || entry.CompressedLength > archiveLength || entry.Length < 0
            || entry.Length > Limits.Inflated(entry.CompressedLength))
        {
            throw new InvalidDataException(
                $"{entry.FullName} claims {entry.Length:N0} bytes, past the limit for {entry.CompressedLength:N0} " +
                "compressed ones");
        }

        _entry = entry;
        _inner = InputFile.CallLibrary(entry.Open);
    }

    public override long Position
    {
        get => _position;
        set => throw new NotSupportedException();
    }

    public override int Read(Span<byte> buffer)
    {
        var count = _inner.Read(buffer);
        _checksum.Append(buffer[..count]);
        _position += count;
        return count;
    }

    /// <summary>Reads what is left, and compares the checksum.</summary>
    public void Verify()
    {
        this.Skip(_entry.Length - _position);
        if (_checksum.GetCurrentHashAsUInt32() != _entry.Crc32)
        {
            throw new InvalidDataException($"the checksum of {_entry.FullName} is wrong");
        }
    }

    protected override void Dispose(bool disposing)
    {
        _inner.Dispose();
        base.Dispose(disposing);
    }
}
