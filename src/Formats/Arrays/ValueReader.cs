namespace GridCV.Formats.Arrays;

/// <summary>Reads an array's values from first to last, as doubles.</summary>
internal abstract class ValueReader : IDisposable
{
    public abstract void Read(Span<double> destination);

    public abstract void Skip(long count);

    /// <summary>Checks the checksum, where the format has one. Call it after the last value that is wanted.</summary>
    public virtual void Verify()
    {
    }

    public virtual void Dispose()
    {
    }
}

/// <summary>Values that are already in memory.</summary>
internal sealed class MemoryValues(ReadOnlyMemory<double> values) : ValueReader
{
    public override void Read(Span<double> destination)
    {
        values.Span[..destination.Length].CopyTo(destination);
        Skip(destination.Length);
    }

    public override void Skip(long count) => values = values[(int)count..];
}

/// <summary>
/// Values that are decoded a block at a time, such as the pages of a TIFF file. Skipped blocks are never decoded.
/// </summary>
/// <param name="blockLength">The values in each block. The last may hold fewer.</param>
/// <param name="type">The type of the decoded values.</param>
/// <param name="load">Decodes the block with this number, from 0. The result is used only until the next call.</param>
internal sealed class BlockValues(int blockLength, ElementType type, Func<long, Memory<byte>> load) : ValueReader
{
    private Memory<byte> _block;
    private long _loaded = -1;
    private long _position;

    public override void Read(Span<double> destination)
    {
        while (!destination.IsEmpty)
        {
            var (number, offset) = Math.DivRem(_position, blockLength);
            if (number != _loaded)
            {
                _block = load(number);
                _loaded = number;
            }

            var count = Math.Min(destination.Length, blockLength - (int)offset);
            type.Convert(_block.Span.Slice((int)offset * type.Size, count * type.Size), destination);
            destination = destination[count..];
            _position += count;
        }
    }

    public override void Skip(long count) => _position += count;
}
