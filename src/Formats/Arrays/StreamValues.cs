using System.Buffers;
using System.Runtime.InteropServices;
using GridCV.Formats.Files;

namespace GridCV.Formats.Arrays;

/// <summary>Binary values that follow one another in a stream.</summary>
internal sealed class StreamValues(Stream stream, ElementType type, bool leaveOpen = false) : ValueReader
{
    /// <summary>Small enough for the bytes to be still in the processor's cache when they are converted.</summary>
    private const int PieceLength = 1 << 15;

    /// <summary>What <see cref="Verify"/> does.</summary>
    public Action? Check { get; init; }

    public override void Read(Span<double> destination)
    {
        var direct =
            type is { Kind: ElementKind.Float, Size: sizeof(double) } && type.BigEndian != BitConverter.IsLittleEndian;
        var buffer = direct ? [] : ArrayPool<byte>.Shared.Rent(Math.Min(destination.Length, PieceLength) * type.Size);
        while (!destination.IsEmpty)
        {
            var piece = destination[..Math.Min(destination.Length, PieceLength)];
            var bytes = direct ? MemoryMarshal.AsBytes(piece) : buffer.AsSpan(0, piece.Length * type.Size);
            stream.ReadExactly(bytes);
            if (!direct)
            {
                type.Convert(bytes, piece);
            }

            destination = destination[piece.Length..];
        }

        ArrayPool<byte>.Shared.Return(buffer);
    }

    public override void Skip(long count) => stream.Skip(count * type.Size);

    public override void Verify() => Check?.Invoke();

    public override void Dispose()
    {
        if (!leaveOpen)
        {
            stream.Dispose();
        }

        base.Dispose();
    }
}
