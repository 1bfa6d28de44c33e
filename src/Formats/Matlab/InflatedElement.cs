using System.IO.Compression;
using GridCV.Formats.Files;

namespace GridCV.Formats.Matlab;

/// <summary>
/// A compressed variable, seen as a stream that can seek, without holding it in memory. Going back means inflating from
/// the start again; a reader that keeps doing so gets a temporary file instead, so that the time stays linear.
/// </summary>
internal sealed class InflatedElement(InputFile file, long start, long length) : ForwardStream
{
    private const int RestartsBeforeSpilling = 4;

    private Stream? _inner;
    private long _reached;
    private int _starts;

    public override bool CanSeek => true;

    public override long Position { get; set; }

    /// <summary>The inflated length that the variable's tag claims.</summary>
    public long End { get; set; }

    /// <summary>Set for a cell array or struct, which is inflated to its end anyway when it is listed.</summary>
    public bool VerifyOnRelease { get; set; }

    public override int Read(Span<byte> buffer)
    {
        if (_inner is null || (Position < _reached && !_inner.CanSeek))
        {
            Restart();
        }

        _inner!.Skip(Position - _reached);
        var count = _inner!.Read(buffer);
        _reached = Position += count;
        return count;
    }

    /// <summary>Inflates what is left, which makes zlib compare its checksum.</summary>
    public void Verify()
    {
        Position = Math.Max(End, _reached);
        Span<byte> padding = stackalloc byte[16];
        if (ReadAtLeast(padding, padding.Length, throwOnEndOfStream: false) == padding.Length)
        {
            throw new InvalidDataException("a compressed variable is longer than its header says");
        }

        Close(keepSpill: true);
    }

    /// <summary>
    /// Closes the file until values are asked for, since it may have more variables than a process has handles.
    /// </summary>
    public void ReleaseFile()
    {
        if (VerifyOnRelease)
        {
            Verify();
        }

        Close(keepSpill: true);
    }

    protected override void Dispose(bool disposing)
    {
        Close(keepSpill: false);
        base.Dispose(disposing);
    }

    private void Close(bool keepSpill)
    {
        if (_inner is not null && !(keepSpill && _inner.CanSeek))
        {
            _inner.Dispose();
            _inner = null;
            _reached = 0;
        }
    }

    private void Restart()
    {
        Close(keepSpill: false);
        _inner = new ZLibStream(new Slice(file.OpenAt(start), length), CompressionMode.Decompress);
        if (++_starts > RestartsBeforeSpilling && VerifyOnRelease)
        {
            using var source = _inner;
            _inner = new FileStream(
                Path.GetTempFileName(),
                FileMode.Open,
                FileAccess.ReadWrite,
                FileShare.None,
                4096,
                FileOptions.DeleteOnClose);
            var buffer = new byte[1 << 16];
            for (var left = End; left > 0; left -= buffer.Length)
            {
                var piece = buffer.AsSpan(0, (int)Math.Min(left, buffer.Length));
                source.ReadExactly(piece);
                _inner.Write(piece);
            }

            _inner.Position = 0;
        }
    }

    /// <summary>The compressed bytes. zlib asks for more than these only when its stream is unfinished.</summary>
    private sealed class Slice(Stream whole, long length) : ForwardStream
    {
        public override long Position { get; set; }

        public override int Read(Span<byte> buffer)
        {
            var count = Position < length
                ? whole.Read(buffer[..(int)Math.Min(buffer.Length, length - Position)])
                : throw new InvalidDataException("a compressed variable is unfinished");
            Position += count;
            return count;
        }

        protected override void Dispose(bool disposing)
        {
            whole.Dispose();
            base.Dispose(disposing);
        }
    }
}
