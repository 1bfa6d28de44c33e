using GridCV.Contracts.Transport;
using GridCV.Engine;

namespace GridCV.Grains.Store;

/// <summary>
/// Reads a stored dataset from start to end, a chunk ahead of its reader. It blocks, so it needs its own thread.
/// </summary>
internal sealed class ChunkStream(ISweepStore store, string hash, long length) : Stream
{
    private Task<byte[]?> _next = store.ReadChunkAsync(hash, 0);
    private ReadOnlyMemory<byte> _current;
    private int _fetched;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => length;

    public override long Position
    {
        get =>
        throw new NotSupportedException(); set => throw new NotSupportedException();
    }

    public override int Read(Span<byte> buffer)
    {
        if (_current.IsEmpty && _fetched < Wire.ChunksIn(length))
        {
            _current = _next.GetAwaiter().GetResult() ?? throw new InputException("Part of it is missing.");
            _next = store.ReadChunkAsync(hash, ++_fetched);
        }

        var count = Math.Min(buffer.Length, _current.Length);
        _current.Span[..count].CopyTo(buffer);
        _current = _current[count..];
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
