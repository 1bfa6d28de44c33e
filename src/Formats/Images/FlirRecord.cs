using System.Buffers.Binary;

namespace GridCV.Formats.Images;

/// <summary>Some bytes of a FLIR file. The header and each record have a byte order of their own.</summary>
internal readonly record struct FlirRecord(byte[] Bytes, bool IsBigEndian)
{
    /// <summary>The start of a record, whose first word is a small number and so shows the byte order.</summary>
    public static FlirRecord Read(Stream stream, long position, int length)
    {
        var bytes = Load(stream, position, length);
        return new(bytes, IsBigEndian: bytes[1] > bytes[0]);
    }

    public static byte[] Load(Stream stream, long position, int length)
    {
        var bytes = position + length <= stream.Length ? new byte[length] : throw new EndOfStreamException();
        stream.Position = position;
        stream.ReadExactly(bytes);
        return bytes;
    }

    public int UInt16(int at) => IsBigEndian
        ? BinaryPrimitives.ReadUInt16BigEndian(Bytes.AsSpan(at))
        : BinaryPrimitives.ReadUInt16LittleEndian(Bytes.AsSpan(at));

    public uint UInt32(int at) => IsBigEndian
        ? BinaryPrimitives.ReadUInt32BigEndian(Bytes.AsSpan(at))
        : BinaryPrimitives.ReadUInt32LittleEndian(Bytes.AsSpan(at));

    public double Float(int at) => BitConverter.UInt32BitsToSingle(UInt32(at));
}
