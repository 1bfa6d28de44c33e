using System.Buffers;
using Microsoft.Win32.SafeHandles;

namespace GridCV.Formats.Files;

/// <summary>
/// The one temporary file into which a read unpacks its archives, member after member. No member's name ever becomes
/// a path, so nothing can be written anywhere else. Not thread-safe, but for the streams that read from it.
/// </summary>
internal sealed class ScratchFile : IDisposable
{
    private const int BufferSize = 1 << 16;

    private FileStream? _file;
    private long _length;
    private long _exported;
    private long _packedLength;

    /// <summary>Raises the limit by what an archive of this size may unpack to.</summary>
    public void AllowFor(long packedLength) => _packedLength += packedLength;

    /// <summary>Copies a stream to its end.</summary>
    public FileContents Add(string name, Stream source)
    {
        var start = _length;
        var limit = Limits.Unpacked(_packedLength);
        var buffer = ArrayPool<byte>.Shared.Rent(BufferSize);
        while (source.Read(buffer) is > 0 and var count)
        {
            if (_length - _exported + count > limit)
            {
                throw new UnsupportedFileException(
                    $"it unpacks past the limit of {limit >> 20:N0} MB for archives of {_packedLength:N0} bytes",
                    "If you trust it, unpack it yourself");
            }

            Append(buffer.AsSpan(0, count));
        }

        ArrayPool<byte>.Shared.Return(buffer);
        var length = _length - start;
        return new FileContents(name, () => new BufferedStream(new Stretch(this, start, length), 1 << 14));
    }

    /// <summary>Keeps what a function writes. It comes from the user's own source, so it has no limit.</summary>
    public FileContents Add(string name, Action<Stream> write)
    {
        var start = _length;
        _file ??= Create();
        _file.Position = start;
        write(_file);
        _length = _file.Position;
        var length = _length - start;
        _exported += length;
        return new FileContents(name, () => new BufferedStream(new Stretch(this, start, length), 1 << 14));
    }

    public void Dispose() => _file?.Dispose();

    private static FileStream Create()
    {
        var path = Path.GetTempFileName();
        if (OperatingSystem.IsWindows())
        {
            return new FileStream(
                path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, 0, FileOptions.DeleteOnClose);
        }

        // Deleted while it is open, the file leaves nothing behind even if the process is killed.
        var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, 0);
        File.Delete(path);
        return file;
    }

    private void Append(ReadOnlySpan<byte> bytes)
    {
        try
        {
            _file ??= Create();
            RandomAccess.Write(_file.SafeFileHandle, bytes, _length);
            _length += bytes.Length;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                "the folder for temporary files has no room to unpack it, or cannot be written to. Name another in "
                    + "the environment variable TMPDIR, or TMP on Windows.",
                fault);
        }
    }

    private sealed class Stretch(ScratchFile scratch, long start, long length) : ForwardStream
    {
        private readonly SafeFileHandle? _handle = scratch._file?.SafeFileHandle;

        public override bool CanSeek => true;

        public override long Length => length;

        public override long Position { get; set; }

        public override long Seek(long offset, SeekOrigin origin) =>
            offset + origin switch { SeekOrigin.Current => Position, SeekOrigin.End => length, _ => 0 }
                is >= 0 and var position
                ? Position = position
                : throw new InvalidDataException("it points to a place before its start");

        public override int Read(Span<byte> buffer)
        {
            var wanted = (int)Math.Clamp(length - Position, 0, buffer.Length);
            var count = wanted == 0 ? 0 : RandomAccess.Read(_handle!, buffer[..wanted], start + Position);
            Position += count;
            return count;
        }
    }
}
