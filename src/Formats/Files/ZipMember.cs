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
        if (entry.CompressedLength < 0 || entry.CompressedLength > archiveLength)
        {
            throw new EndOfStreamException();
        }

        _entry = entry;
        _inner = Open(entry);
        Limits.RequireInflatable(entry.FullName, entry.Length, entry.CompressedLength);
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
        var hasEnded = count == 0 && !buffer.IsEmpty;
        return _position > _entry.Length
            || (hasEnded && (_position < _entry.Length || _checksum.GetCurrentHashAsUInt32() != _entry.Crc32))
                ? throw new InvalidDataException($"the checksum of {_entry.FullName} is wrong")
                : count;
    }

    /// <summary>Reads what is left, which compares the checksum.</summary>
    public void Verify() => CopyTo(Null, 1 << 14);

    protected override void Dispose(bool disposing)
    {
        _inner.Dispose();
        base.Dispose(disposing);
    }

    private static Stream Open(ZipArchiveEntry entry)
    {
        const string Remedy = "Unpack it, or pack it anew with the usual compression and no password";
        try
        {
            return entry.IsEncrypted
                ? throw new UnsupportedFileException("it is encrypted", Remedy)
                : InputFile.CallLibrary(entry.Open);
        }
        catch (InvalidDataException fault) when (fault.Message.Contains("compressed using", StringComparison.Ordinal))
        {
            throw new UnsupportedFileException("it is compressed by another method than Deflate", Remedy);
        }
    }
}
