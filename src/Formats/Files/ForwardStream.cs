using System.Buffers;

namespace GridCV.Formats.Files;

/// <summary>The part that read-only streams of our own have in common.</summary>
internal abstract class ForwardStream : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public abstract override int Read(Span<byte> buffer);

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}

internal static class StreamSkipping
{
    /// <summary>Moves forward, by reading if the stream cannot seek.</summary>
    public static void Skip(this Stream stream, long count)
    {
        if (stream.CanSeek)
        {
            stream.Position += count;
            return;
        }

        var buffer = ArrayPool<byte>.Shared.Rent(1 << 16);
        for (; count > 0; count -= buffer.Length)
        {
            stream.ReadExactly(buffer, 0, (int)Math.Min(count, buffer.Length));
        }

        ArrayPool<byte>.Shared.Return(buffer);
    }
}
